package mlx.metric;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import mlx.runtime.feature.Outcome;
import mlx.stats.Moments;

/**
 * How a {@link Metric} is worked out.
 *
 * @param terms the numbers of each row whose moments it needs
 * @param baseline the value for always guessing the commonest class, the classes' shares, or the
 *     mean
 */
record MetricFormula(
    Metric.Basis basis,
    boolean higherIsBetter,
    List<RowTerm> terms,
    Function<MetricInputs, Estimate> estimate,
    ToDoubleFunction<MetricInputs> baseline) {
  /** A number for one row, such as its loss. {@code centre} is the mean of the actual values. */
  interface RowTerm {
    double of(Outcome outcome, ScoreBlock block, int row, double centre);
  }

  /** What is known of some rows: the moments of the formula's terms, and the counts of classes. */
  record MetricInputs(List<Moments> terms, Confusion confusion, Areas areas) {
    Estimate mean(int term) {
      return Estimate.mean(terms.get(term));
    }
  }

  /** A formula of the confusion table alone. */
  static MetricFormula ofDecisions(Function<Confusion, Estimate> estimate) {
    return new MetricFormula(
        Metric.Basis.DECISIONS,
        true,
        List.of(),
        rows -> estimate.apply(rows.confusion),
        rows -> estimate.apply(rows.confusion.ofCommonestGuess()).value());
  }

  /** A formula of the order of the scores, whose baseline follows from the share of positives. */
  static MetricFormula ofOrder(Function<Areas, Estimate> estimate, DoubleUnaryOperator baseline) {
    return new MetricFormula(
        Metric.Basis.ORDER,
        true,
        List.of(),
        rows -> rows.areas.hasBothClasses() ? estimate.apply(rows.areas) : Estimate.UNDEFINED,
        rows -> baseline.applyAsDouble(rows.confusion.positiveShare()));
  }
}
