package mlx.learn.tree;

import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.runtime.common.Words;

/** Trees on XGBoost, which can stop boosting early. */
public final class XgboostLearner extends TreeLearner {
  private static final double HELD_BACK = 0.2;

  public XgboostLearner(TreeKind kind) {
    super(kind);
  }

  @Override
  public String engine() {
    return "xgboost";
  }

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    Hyperparameters settings = withDefaults(given, data);
    TreeColumns columns = TreeColumns.of(data, settings.whole(Hyperparameter.MIN_LEAF));
    if (stopsEarly(settings)) {
      Folds.Fold fold = Folds.holdBack(data, HELD_BACK, run.seed());
      int best = new XgboostTrees(kind, data, columns, settings, run).bestRounds(fold);
      run.notes()
          .note("early stopping chose " + Words.count(best, "round") + "; refitting on all rows");
      settings = settings.with(Hyperparameter.TREES, best);
    }
    return new XgboostTrees(kind, data, columns, settings, run).grow().fit(settings);
  }
}
