package mlx.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import mlx.runtime.feature.Outcome;
import mlx.stats.Moments;
import mlx.stats.Sums;

/** The sums behind some metrics, but for those that need the rows in order. */
final class MetricAccumulator implements Serializable {
  private final Outcome outcome;
  private final MetricSettings settings;
  private final double[][] counts;
  private final Weights weights = new Weights();
  private final Map<Metric, List<Moments>> terms = new EnumMap<>(Metric.class);

  MetricAccumulator(Outcome outcome, MetricSettings settings, List<Metric> metrics) {
    this.outcome = outcome;
    this.settings = settings;
    this.counts = new double[outcome.classes().size() + 1][outcome.classes().size()];
    for (Metric metric : metrics) {
      terms.put(metric, metric.formula().terms().stream().map(term -> new Moments()).toList());
    }
  }

  /**
   * Adds rows, and returns this. {@code centre} is the mean that a regression's baseline guesses.
   */
  MetricAccumulator add(ScoreBlock block, double centre) {
    weights.addAll(Weights.of(block));
    int classes = outcome.classes().size();
    for (int row = 0; row < block.size() && classes > 0; row++) {
      int actual = (int) block.actual()[row];
      int decided = outcome.decide(block.scores(), row * classes);
      counts[actual == ScoreBlock.OUTSIDE ? classes : actual][decided] += block.weight(row);
    }
    MetricFormula.TermContext context = new MetricFormula.TermContext(outcome, settings, centre);
    terms.forEach(
        (metric, sums) -> {
          for (int t = 0; t < sums.size(); t++) {
            MetricFormula.RowTerm term = metric.formula().terms().get(t);
            for (int row = 0; row < block.size(); row++) {
              double value = term.of(context, block, row);
              // Moments would pass over NaN as a missing value.
              sums.get(t)
                  .add(Double.isNaN(value) ? Double.POSITIVE_INFINITY : value, block.weight(row));
            }
          }
        });
    return this;
  }

  /** Adds the sums of the same metrics about the same centre, and returns this. */
  MetricAccumulator merge(MetricAccumulator other) {
    weights.addAll(other.weights);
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

  double weight() {
    return weights.total();
  }

  double worth() {
    return weights.worth(settings.relativeWeights());
  }

  Confusion confusion() {
    return new Confusion(outcome.classes(), outcome.positiveIndex(), counts);
  }

  /** The metric; {@code ranks} gives the sums of the same rows in the order of each focus. */
  Estimate estimate(Metric metric, IntFunction<RankSums> ranks) {
    Estimate found = metric.formula().estimate().apply(inputs(metric, ranks));
    return found.isDefined() ? found : Estimate.UNDEFINED;
  }

  double baseline(Metric metric, IntFunction<RankSums> ranks) {
    double found = metric.formula().baseline().applyAsDouble(inputs(metric, ranks));
    return Double.isFinite(found) ? found : Double.NaN;
  }

  private MetricFormula.MetricInputs inputs(Metric metric, IntFunction<RankSums> ranks) {
    List<RankSums> sums =
        metric.formula().orders().apply(outcome).stream().map(ranks::apply).toList();
    return new MetricFormula.MetricInputs(terms(metric), sums, confusion(), worth());
  }
}
