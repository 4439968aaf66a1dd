package mlx.learn.tree;

import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.runtime.common.Words;

/** Trees on XGBoost, which can stop boosting early. */
public final class XgboostLearner extends TreeLearner {
  private static final double HELD_BACK = 0.2;
  private static final double UNEVEN = 2;

  public XgboostLearner(TreeKind kind) {
    super(kind);
  }

  @Override
  public String engine() {
    return "xgboost";
  }

  @Override
  public Set<Hyperparameter> hyperparameters() {
    Set<Hyperparameter> all = EnumSet.copyOf(super.hyperparameters());
    if (kind == TreeKind.BOOST) {
      all.add(Hyperparameter.LOSS);
    }
    return all;
  }

  @Override
  public boolean takesOffset() {
    return kind == TreeKind.BOOST;
  }

  @Override
  double unevenness(TrainingSet data) {
    DoubleSummaryStatistics rows = XgboostObjective.rowHessians(kind, data);
    return super.unevenness(data) * rows.getMax() / rows.getMin();
  }

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    Hyperparameters settings = withDefaults(given, data);
    double heaviest = data.schema().weighting().heaviest();
    if (given.has(Hyperparameter.MIN_LEAF)
        && given.whole(Hyperparameter.MIN_LEAF) > 1
        && heaviest > UNEVEN) {
      run.notes()
          .note(
              String.format(
                  Locale.ROOT,
                  "XGBoost measures a leaf by its weight, and the heaviest rows weigh %.1f times the mean, so leaves of ordinary rows are that much larger than --min-leaf",
                  heaviest));
    }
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
