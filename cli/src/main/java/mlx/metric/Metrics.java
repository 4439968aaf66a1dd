package mlx.metric;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Group;
import org.jspecify.annotations.Nullable;

/**
 * Everything that {@code evaluate} says of one model on one group of rows.
 *
 * @param weight the rows' total weight, if they have weights
 * @param estimates every metric that applies to the outcome, in the order of reports
 * @param baselines the same for always guessing the commonest class or the mean; NaN if undefined
 * @param confusion null for regression
 * @param classes each class against the rest, where there are more than two
 */
public record Metrics(
    Outcome outcome,
    MetricSettings settings,
    Group group,
    long rows,
    @Nullable Double weight,
    Map<Metric, Estimate> estimates,
    Map<Metric, Double> baselines,
    @Nullable Confusion confusion,
    List<ClassMetrics> classes) {

  /** The same metrics under another name for their group. */
  public Metrics as(Group named) {
    return new Metrics(
        outcome, settings, named, rows, weight, estimates, baselines, confusion, classes);
  }

  public Estimate estimate(Metric metric) {
    return estimates.getOrDefault(metric, Estimate.UNDEFINED);
  }

  public double baseline(Metric metric) {
    return baselines.getOrDefault(metric, Double.NaN);
  }

  /** The counts at the outcome's threshold, where there are two classes. */
  public Optional<OperatingPoint> point() {
    return Optional.ofNullable(confusion)
        .filter(table -> outcome.twoClasses())
        .map(table -> table.point(outcome.threshold()));
  }

  /** The few metrics that a comparison of models or groups leads with. */
  public List<Metric> headline() {
    if (outcome.task() == Task.REGRESS) {
      return List.of(Metric.RMSE, Metric.MAE, Metric.R2);
    }
    return outcome.twoClasses()
        ? List.of(Metric.AUC, Metric.AVERAGE_PRECISION, Metric.ACCURACY, Metric.LOG_LOSS, Metric.F1)
        : List.of(
            Metric.ACCURACY, Metric.LOG_LOSS, Metric.MACRO_F1, Metric.WEIGHTED_F1, Metric.MCC);
  }
}
