package mlx.metric;

import java.io.Serializable;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/** The sums behind every figure that does not need the rows in order. */
abstract sealed class MetricAccumulator implements Serializable permits ClassTally, ErrorTally {
  /**
   * An empty tally.
   *
   * @param centre for regression, the mean actual value, which is the baseline's guess
   */
  static MetricAccumulator empty(Outcome outcome, double centre) {
    return outcome.task() == Task.REGRESS ? new ErrorTally(centre) : new ClassTally(outcome);
  }

  static MetricAccumulator of(ScoreBlock batch, Outcome outcome, double centre) {
    MetricAccumulator tally = empty(outcome, centre);
    tally.add(batch);
    return tally;
  }

  abstract void add(ScoreBlock batch);

  /** Adds a tally of the same outcome and centre, and returns this one. */
  abstract MetricAccumulator merge(MetricAccumulator other);

  abstract Estimate estimate(Metric metric);

  /** The figure for always guessing the commonest class, the classes' shares, or the mean. */
  abstract double baseline(Metric metric);
}
