package mlx.metric;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import mlx.metric.MetricFormula.MetricInputs;
import mlx.runtime.feature.Outcome;

/** The metrics that need the rows in order. */
final class RankMetrics {
  /** With more than two classes, the mean over those that occur of each against the rest. */
  static final MetricFormula AUC =
      new MetricFormula(
          Metric.Basis.ORDER,
          true,
          List.of(),
          outcome ->
              outcome.twoClasses()
                  ? positive(outcome)
                  : IntStream.range(0, outcome.width()).boxed().toList(),
          rows ->
              Estimate.average(
                  rows.ranks().stream().map(RankSums::auc).filter(Estimate::isDefined).toList()),
          rows -> byChance(rows, 0.5));

  static final MetricFormula AVERAGE_PRECISION =
      ofPositive(
          RankSums::averagePrecision,
          rows ->
              rows.confusion().positiveShare() > 0 ? rows.confusion().positiveShare() : Double.NaN);

  static final MetricFormula KS = ofPositive(RankSums::separation, rows -> byChance(rows, 0));

  /** With more than two classes, it judges the probability of the predicted one. */
  static final MetricFormula ECE =
      new MetricFormula(
          Metric.Basis.PROBABILITIES,
          false,
          List.of(),
          RankMetrics::positive,
          rows -> rows.ranks().get(0).calibrationError(),
          rows -> 0);

  static final MetricFormula MEDIAN_AE =
      new MetricFormula(
          Metric.Basis.ERRORS,
          false,
          List.of(),
          outcome -> List.of(TiedScores.ERROR, TiedScores.DEVIATION),
          rows -> rows.ranks().get(0).median(),
          rows -> rows.ranks().get(1).median().value());

  private RankMetrics() {}

  private static List<Integer> positive(Outcome outcome) {
    return List.of(outcome.positiveIndex());
  }

  private static MetricFormula ofPositive(
      Function<RankSums, Estimate> estimate, ToDoubleFunction<MetricInputs> baseline) {
    return new MetricFormula(
        Metric.Basis.ORDER,
        true,
        List.of(),
        RankMetrics::positive,
        rows -> estimate.apply(rows.ranks().get(0)),
        baseline);
  }

  private static double byChance(MetricInputs rows, double value) {
    return rows.confusion().hasSeveralClasses() ? value : Double.NaN;
  }
}
