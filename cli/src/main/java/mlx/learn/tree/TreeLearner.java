package mlx.learn.tree;

import java.util.Locale;
import java.util.Set;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Learner;
import mlx.learn.fit.Setting;
import mlx.learn.fit.Settings;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/** One tree, a forest or boosting, on XGBoost or MLlib. The defaults follow the number of rows. */
public record TreeLearner(Kind kind) implements Learner {
  private static final double HELD_BACK = 0.2;

  /** How trees are combined. */
  public enum Kind {
    TREE,
    FOREST,
    BOOST
  }

  @Override
  public String name() {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public Set<Setting> settings() {
    return switch (kind) {
      case TREE -> Set.of(Setting.DEPTH, Setting.MIN_LEAF, Setting.ENGINE);
      case FOREST -> Set.of(Setting.TREES, Setting.DEPTH, Setting.MIN_LEAF, Setting.ENGINE);
      case BOOST ->
          Set.of(
              Setting.TREES,
              Setting.DEPTH,
              Setting.MIN_LEAF,
              Setting.ENGINE,
              Setting.RATE,
              Setting.EARLY_STOP);
    };
  }

  @Override
  public boolean handles(Task task) {
    return true;
  }

  @Override
  public void check(Settings settings, Outcome outcome) {
    if (!settings.is(Setting.ENGINE, "mllib")) {
      return;
    }
    if (kind == Kind.BOOST && outcome.width() > 2) {
      throw MlxException.usage("MLlib cannot boost more than two classes", "Use --engine xgboost.");
    }
    if (settings.has(Setting.DEPTH) && settings.whole(Setting.DEPTH) > MllibTrees.MAX_DEPTH) {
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

  private static boolean stopsEarly(Settings settings) {
    return settings.has(Setting.EARLY_STOP) && settings.whole(Setting.EARLY_STOP) > 0;
  }

  @Override
  public Fit fit(TrainingSet data, Settings given, FitContext run) {
    Settings settings = withDefaults(given, data);
    TreeColumns columns = TreeColumns.of(data, settings.whole(Setting.MIN_LEAF));
    TreeBuilder trees;
    if (settings.is(Setting.ENGINE, "mllib")) {
      trees = new MllibTrees(kind, data, columns, settings, run).grow();
    } else {
      if (stopsEarly(settings)) {
        Folds.Fold fold = Folds.holdBack(data, HELD_BACK, run.seed());
        int best = new XgboostTrees(kind, data, columns, settings, run).bestRounds(fold);
        run.notes()
            .note("early stopping chose " + Words.count(best, "round") + "; refitting on all rows");
        settings = settings.with(Setting.TREES, best);
      }
      trees = new XgboostTrees(kind, data, columns, settings, run).grow();
    }
    double[] gains = trees.gains();
    return new Fit(trees.build(), settings, () -> gains);
  }

  private Settings withDefaults(Settings given, TrainingSet data) {
    long rows = data.rows();
    int doublings = Long.SIZE - Long.numberOfLeadingZeros(rows);
    // A word splits off few rows, so trees on text must be deep to ask about many.
    boolean text =
        data.features().stream().anyMatch(feature -> feature.kind() == Feature.Kind.SPARSE);
    Settings settings = given.orElse(Setting.ENGINE, "xgboost");
    return switch (kind) {
      case TREE ->
          settings
              .orElse(Setting.DEPTH, text ? 20 : clamp(doublings / 2, 4, 12))
              .orElse(Setting.MIN_LEAF, clamp(Math.round(Math.sqrt((double) rows) / 3), 1, 200));
      case FOREST ->
          settings
              .orElse(Setting.TREES, 100)
              .orElse(Setting.DEPTH, text ? MllibTrees.MAX_DEPTH : 14)
              .orElse(Setting.MIN_LEAF, clamp(doublings - 7, 1, 10));
      case BOOST ->
          settings
              .orElse(Setting.TREES, stopsEarly(given) ? 2000 : 100)
              .orElse(Setting.RATE, 0.1)
              .orElse(Setting.DEPTH, text ? 6 : clamp(doublings - 10, 3, 8))
              .orElse(Setting.MIN_LEAF, clamp(rows / 60, 1, 20));
    };
  }

  private static long clamp(long value, long least, long most) {
    return Math.max(least, Math.min(most, value));
  }
}
