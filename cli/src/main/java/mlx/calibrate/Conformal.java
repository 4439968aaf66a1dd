package mlx.calibrate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.learn.data.HeldRows;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.tree.TreeLearner;
import mlx.learn.tree.XgboostLearner;
import mlx.runtime.column.Batch;
import mlx.runtime.feature.Feature;
import mlx.runtime.model.Intervals;
import mlx.runtime.model.Model;
import mlx.runtime.model.OutputStage;
import mlx.runtime.scorer.Scorer;

/**
 * Learns conformal intervals. Small boosted trees estimate the size of each row's error, and the
 * errors are measured in that spread. A row's spread comes from trees that did not see it, so every
 * row serves both ends (Vovk's cross-conformal prediction).
 */
final class Conformal {
  private static final List<Double> LEVELS = List.of(0.5, 0.8, 0.9, 0.95, 0.99);

  /** The level at which a learned spread must beat a constant one. */
  private static final double USUAL_LEVEL = 0.9;

  private static final int FEWEST_FOR_TREES = 100;
  private static final int MOST_ERRORS = 9_999;

  /**
   * What the least spread is chosen from, where the mean is 1. Few rows cannot vouch for a small
   * one.
   */
  private static final List<Double> FLOORS = List.of(0.01, 0.03, 0.1, 0.2, 0.4, 0.7);

  /**
   * How intervals did on the folds. {@code loss} is Winkler's: the width, and a fine for a miss.
   */
  private record FoldResults(double coverage, DoubleSummaryStatistics widths, double loss) {}

  private final Engine engine;
  private final Model model;
  private final Holdout holdout;
  private final List<Feature> features;
  private final Batch input;
  private final double[] errors;
  private final boolean nonNegative;

  Conformal(Engine engine, Model model, Holdout holdout) {
    this.engine = engine;
    this.model = model;
    this.holdout = holdout;
    this.features = Intervals.Spread.features(model.members().get(0).features());
    this.input = Intervals.Spread.input(holdout.features(), holdout.scores());
    this.errors = new double[holdout.size()];
    Arrays.setAll(errors, row -> holdout.actual()[row] - holdout.scores()[row]);
    this.nonNegative = Arrays.stream(holdout.actual()).allMatch(value -> value >= 0);
  }

  Calibrated fit() {
    int[] all = IntStream.range(0, holdout.size()).toArray();
    double[] spreads = DoubleStream.generate(() -> 1).limit(all.length).toArray();
    Intervals.Spread spread = null;
    if (Arrays.stream(errors).filter(error -> error != 0).count() >= FEWEST_FOR_TREES) {
      double[] learned = outOfFold();
      double floor =
          FLOORS.stream()
              .min(
                  Comparator.comparingDouble(
                      each -> trial(raised(learned, each), USUAL_LEVEL).loss))
              .orElseThrow();
      if (trial(raised(learned, floor), USUAL_LEVEL).loss < trial(spreads, USUAL_LEVEL).loss) {
        spreads = raised(learned, floor);
        spread = new Intervals.Spread(grow(all), floor);
      }
    }
    if (spread == null) {
      engine
          .notes()
          .note(
              "these rows do not show where the model errs more, so all intervals are equally wide");
    }
    Intervals intervals = new Intervals(scaled(all, spreads), spread, nonNegative);
    Intervals ofAFold = new Intervals(scaled(holdout.outside(0), spreads), null, nonNegative);
    Grid.Builder grid = Grid.of("level", "coverage", "mean_width", "min_width", "max_width");
    for (double level : LEVELS.stream().filter(ofAFold::reaches).toList()) {
      FoldResults trial = trial(spreads, level);
      grid.row(
          level,
          trial.coverage,
          trial.widths.getAverage(),
          trial.widths.getMin(),
          trial.widths.getMax());
    }
    OutputStage output =
        new OutputStage(
            null, intervals, engine.context().arguments(), all.length, holdout.sketch());
    return new Calibrated(model.withOutput(output), grid.build());
  }

  private static double[] raised(double[] spreads, double floor) {
    return Arrays.stream(spreads).map(spread -> Math.max(floor, spread)).toArray();
  }

  private double[] outOfFold() {
    double[] spreads = new double[holdout.size()];
    for (int fold = 0; fold < Holdout.FOLDS; fold++) {
      int[] rows = holdout.inside(fold);
      double[] found = grow(holdout.outside(fold)).compile(features, 1).score(input.pick(rows));
      IntStream.range(0, rows.length).forEach(r -> spreads[rows[r]] = found[r]);
    }
    return spreads;
  }

  private Scorer grow(int[] rows) {
    double mean = Arrays.stream(errors).map(Math::abs).average().orElseThrow();
    double[] sizes = IntStream.of(rows).mapToDouble(row -> Math.abs(errors[row]) / mean).toArray();
    // Poisson's loss fits a mean through a logarithm, which keeps it positive and suits errors that
    // grow in proportion.
    Hyperparameters settings =
        Hyperparameters.NONE
            .with(Hyperparameter.LOSS, "poisson")
            .with(Hyperparameter.TREES, 200)
            .with(Hyperparameter.EARLY_STOP, 10)
            .with(Hyperparameter.DEPTH, 3)
            .with(Hyperparameter.MIN_LEAF, Math.max(10, Math.min(100, rows.length / 30)));
    FitContext run = FitContext.of(engine, model.card().seed());
    try (TrainingSet data = HeldRows.toEstimate(features, input.pick(rows), sizes)) {
      return new XgboostLearner(TreeLearner.TreeKind.BOOST)
          .fit(data, settings, run.asTrial(run.threads()))
          .scorer();
    }
  }

  /**
   * The rows' errors over their spreads, rising; or of many, some that are evenly spaced in rank.
   */
  private double[] scaled(int[] rows, double[] spreads) {
    double[] sorted =
        IntStream.of(rows).mapToDouble(row -> errors[row] / spreads[row]).sorted().toArray();
    int kept = Math.min(sorted.length, MOST_ERRORS);
    return IntStream.rangeClosed(1, kept)
        .mapToDouble(rank -> sorted[(int) (rank * (sorted.length + 1L) / (kept + 1)) - 1])
        .toArray();
  }

  private FoldResults trial(double[] spreads, double level) {
    DoubleSummaryStatistics widths = new DoubleSummaryStatistics();
    double covered = 0;
    double missedBy = 0;
    for (int fold = 0; fold < Holdout.FOLDS; fold++) {
      Intervals others = new Intervals(scaled(holdout.outside(fold), spreads), null, nonNegative);
      for (int row : holdout.inside(fold)) {
        double low = others.low(level, holdout.scores()[row], spreads[row]);
        double high = others.high(level, holdout.scores()[row], spreads[row]);
        double miss =
            Math.max(0, Math.max(low - holdout.actual()[row], holdout.actual()[row] - high));
        widths.accept(high - low);
        covered += miss == 0 ? 1 : 0;
        missedBy += miss;
      }
    }
    return new FoldResults(
        covered / holdout.size(), widths, widths.getSum() + 2 / (1 - level) * missedBy);
  }
}
