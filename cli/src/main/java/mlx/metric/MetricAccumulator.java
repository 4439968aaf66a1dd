package mlx.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import mlx.runtime.feature.Outcome;
import mlx.stats.Moments;
import mlx.stats.Sums;

/** The sums behind some metrics, but for those that need the rows in order. */
final class MetricAccumulator implements Serializable {
  private final Outcome outcome;
  private final long[][] counts;
  private final Map<Metric, List<Moments>> terms = new EnumMap<>(Metric.class);

  MetricAccumulator(Outcome outcome, List<Metric> metrics) {
    this.outcome = outcome;
    this.counts = new long[outcome.classes().size() + 1][outcome.classes().size()];
    for (Metric metric : metrics) {
      terms.put(metric, metric.formula().terms().stream().map(term -> new Moments()).toList());
    }
  }

  /**
   * Adds rows, and returns this. {@code centre} is the mean that a regression's baseline guesses.
   */
  MetricAccumulator add(ScoreBlock block, double centre) {
    int classes = outcome.classes().size();
    for (int row = 0; row < block.size() && classes > 0; row++) {
      int actual = (int) block.actual()[row];
      counts[actual == ScoreBlock.OUTSIDE ? classes : actual][
          outcome.decide(block.scores(), row * classes)]++;
    }
    terms.forEach(
        (metric, sums) -> {
          for (int t = 0; t < sums.size(); t++) {
            MetricFormula.RowTerm term = metric.formula().terms().get(t);
            for (int row = 0; row < block.size(); row++) {
              sums.get(t).add(term.of(outcome, block, row, centre));
            }
          }
        });
    return this;
  }

  /** Adds the sums of the same metrics about the same centre, and returns this. */
  MetricAccumulator merge(MetricAccumulator other) {
    Arrays.setAll(counts, actual -> Sums.add(counts[actual], other.counts[actual]));
    terms.forEach(
        (metric, sums) ->
            IntStream.range(0, sums.size())
                .forEach(t -> sums.get(t).addAll(other.terms(metric).get(t))));
    return this;
  }

  private List<Moments> terms(Metric metric) {
    return Objects.requireNonNull(terms.get(metric));
  }

  Confusion confusion() {
    return new Confusion(outcome.classes(), outcome.positiveIndex(), counts);
  }

  Estimate estimate(Metric metric, Areas areas) {
    return metric
        .formula()
        .estimate()
        .apply(new MetricFormula.MetricInputs(terms(metric), confusion(), areas));
  }

  double baseline(Metric metric) {
    return metric
        .formula()
        .baseline()
        .applyAsDouble(new MetricFormula.MetricInputs(terms(metric), confusion(), Areas.NONE));
  }
}
