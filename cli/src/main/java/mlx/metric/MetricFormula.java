package mlx.metric;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import mlx.runtime.feature.Outcome;
import mlx.stats.Moments;

/**
 * How a {@link Metric} is worked out.
 *
 * @param terms the numbers of each row whose moments it needs
 * @param orders the rankings that it needs, each named by a focus of {@link TiedScores#of}
 * @param baseline the value for always guessing the commonest class, the classes' shares, or the
 *     mean
 */
record MetricFormula(
    Metric.Basis basis,
    boolean higherIsBetter,
    List<RowTerm> terms,
    Function<Outcome, List<Integer>> orders,
    Function<MetricInputs, Estimate> estimate,
    ToDoubleFunction<MetricInputs> baseline) {

  /** A number for one row, such as its loss. It is infinite where the metric is undefined. */
  interface RowTerm {
    double of(TermContext context, ScoreBlock block, int row);
  }

  /** What a term may depend on beside its row. {@code centre} is the mean of the actual values. */
  record TermContext(Outcome outcome, MetricSettings settings, double centre) {}

  /**
   * What is known of some rows: the moments of the formula's terms, the sums of its orders, and the
   * weight of each class. A weight of 1 is {@link Weights#worth worth} so many rows.
   */
  record MetricInputs(
      List<Moments> terms, List<RankSums> ranks, Confusion confusion, double worth) {
    double mean(int term) {
      return terms.get(term).mean();
    }

    /** The number of independent rows. */
    double size() {
      return terms.get(0).weight() * worth;
    }

    /** The mean of a term that is never negative. */
    Estimate meanLoss(int term) {
      return Estimate.positive(
          mean(term), Math.sqrt(terms.get(term).variance(0) / (size() - 1)), size());
    }
  }

  /** A formula that needs no order. */
  MetricFormula(
      Metric.Basis basis,
      boolean higherIsBetter,
      List<RowTerm> terms,
      Function<MetricInputs, Estimate> estimate,
      ToDoubleFunction<MetricInputs> baseline) {
    this(basis, higherIsBetter, terms, outcome -> List.of(), estimate, baseline);
  }

  /** A formula of the confusion table alone. */
  static MetricFormula ofDecisions(boolean higherIsBetter, Function<Confusion, Estimate> estimate) {
    return new MetricFormula(
        Metric.Basis.DECISIONS,
        higherIsBetter,
        List.of(),
        rows -> estimate.apply(rows.confusion.times(rows.worth)),
        rows -> estimate.apply(rows.confusion.ofCommonestGuess()).value());
  }
}
