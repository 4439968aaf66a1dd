package mlx.learn.tree;

import java.util.Locale;
import java.util.Set;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Learner;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/** One tree, a forest or boosting, on XGBoost or MLlib. The defaults follow the number of rows. */
public record TreeLearner(TreeKind kind) implements Learner {
  private static final double HELD_BACK = 0.2;

  /** How trees are combined. */
  public enum TreeKind {
    TREE,
    FOREST,
    BOOST
  }

  @Override
  public String name() {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public Set<Hyperparameter> settings() {
    return switch (kind) {
      case TREE -> Set.of(Hyperparameter.DEPTH, Hyperparameter.MIN_LEAF, Hyperparameter.ENGINE);
      case FOREST ->
          Set.of(
              Hyperparameter.TREES,
              Hyperparameter.DEPTH,
              Hyperparameter.MIN_LEAF,
              Hyperparameter.ENGINE);
      case BOOST ->
          Set.of(
              Hyperparameter.TREES,
              Hyperparameter.DEPTH,
              Hyperparameter.MIN_LEAF,
              Hyperparameter.ENGINE,
              Hyperparameter.RATE,
              Hyperparameter.EARLY_STOP);
    };
  }

  @Override
  public boolean handles(Task task) {
    return true;
  }

  @Override
  public void check(Hyperparameters settings, Outcome outcome) {
    if (!settings.is(Hyperparameter.ENGINE, "mllib")) {
      return;
    }
    if (kind == TreeKind.BOOST && outcome.width() > 2) {
      throw MlxException.usage("MLlib cannot boost more than two classes", "Use --engine xgboost.");
    }
    if (settings.has(Hyperparameter.DEPTH)
        && settings.whole(Hyperparameter.DEPTH) > MllibTrees.MAX_DEPTH) {
      throw MlxException.usage(
          "MLlib's trees are at most " + MllibTrees.MAX_DEPTH + " deep",
          "Lower --depth, or use --engine xgboost.");
    }
    if (stopsEarly(settings)) {
      throw MlxException.usage(
          "--early-stop does not work with --engine mllib",
          "Use --engine xgboost, or --tune trees=50,100,200.");
    }
  }

  private static boolean stopsEarly(Hyperparameters settings) {
    return settings.has(Hyperparameter.EARLY_STOP) && settings.whole(Hyperparameter.EARLY_STOP) > 0;
  }

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    Hyperparameters settings = withDefaults(given, data);
    TreeColumns columns = TreeColumns.of(data, settings.whole(Hyperparameter.MIN_LEAF));
    TreeBuilder trees;
    if (settings.is(Hyperparameter.ENGINE, "mllib")) {
      trees = new MllibTrees(kind, data, columns, settings, run).grow();
    } else {
      if (stopsEarly(settings)) {
        Folds.Fold fold = Folds.holdBack(data, HELD_BACK, run.seed());
        int best = new XgboostTrees(kind, data, columns, settings, run).bestRounds(fold);
        run.notes()
            .note("early stopping chose " + Words.count(best, "round") + "; refitting on all rows");
        settings = settings.with(Hyperparameter.TREES, best);
      }
      trees = new XgboostTrees(kind, data, columns, settings, run).grow();
    }
    double[] gains = trees.gains();
    return new Fit(trees.build(), settings, () -> gains);
  }

  private Hyperparameters withDefaults(Hyperparameters given, TrainingSet data) {
    long rows = data.rows();
    int doublings = Long.SIZE - Long.numberOfLeadingZeros(rows);
    // A word splits off few rows, so trees on text must be deep to ask about many.
    boolean text =
        data.features().stream().anyMatch(feature -> feature.kind() == Feature.Kind.SPARSE);
    Hyperparameters settings = given.orElse(Hyperparameter.ENGINE, "xgboost");
    return switch (kind) {
      case TREE ->
          settings
              .orElse(Hyperparameter.DEPTH, text ? 20 : clamp(doublings / 2, 4, 12))
              .orElse(
                  Hyperparameter.MIN_LEAF, clamp(Math.round(Math.sqrt((double) rows) / 3), 1, 200));
      case FOREST ->
          settings
              .orElse(Hyperparameter.TREES, 100)
              .orElse(Hyperparameter.DEPTH, text ? MllibTrees.MAX_DEPTH : 14)
              .orElse(Hyperparameter.MIN_LEAF, clamp(doublings - 7, 1, 10));
      case BOOST ->
          settings
              .orElse(Hyperparameter.TREES, stopsEarly(given) ? 2000 : 100)
              .orElse(Hyperparameter.RATE, 0.1)
              .orElse(Hyperparameter.DEPTH, text ? 6 : clamp(doublings - 10, 3, 8))
              .orElse(Hyperparameter.MIN_LEAF, clamp(rows / 60, 1, 20));
    };
  }

  private static long clamp(long value, long least, long most) {
    return Math.max(least, Math.min(most, value));
  }
}
