package mlx.metric;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Group;
import org.jspecify.annotations.Nullable;

/**
 * Everything that {@code evaluate} says of one model on one group of rows.
 *
 * @param grouped whether the rows are one group of several
 * @param weight the rows' total weight, if they have weights
 * @param estimates every metric that applies to the outcome, in the order of reports
 * @param baselines the same for always guessing the commonest class or the mean; NaN if undefined
 * @param confusion null for regression
 * @param classes each class against the rest, where there are more than two
 */
public record Metrics(
    Outcome outcome,
    MetricSettings settings,
    boolean grouped,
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
        outcome, settings, grouped, named, rows, weight, estimates, baselines, confusion, classes);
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

  /** The metrics for people to read: without those that do not suit this kind of number. */
  public List<Metric> relevant() {
    return estimates.keySet().stream()
        .filter(metric -> metric.condition().isEmpty() || estimate(metric).isDefined())
        .filter(metric -> metric != Metric.PINBALL || settings.quantile() != null)
        .filter(metric -> metric != Metric.TWEEDIE_DEVIANCE || settings.power() != null)
        .toList();
  }

  /**
   * The few metrics that a comparison of models or groups leads with. Groups can be ranked equally
   * well and still be treated differently, which only the rates at the threshold show.
   */
  public List<Metric> headline() {
    if (outcome.task() == Task.REGRESS) {
      return Stream.of(
              Metric.RMSE,
              Metric.MAE,
              Metric.R2,
              Metric.PINBALL,
              Metric.TWEEDIE_DEVIANCE,
              Metric.COVERAGE)
          .filter(relevant()::contains)
          .toList();
    } else if (outcome.twoClasses() && grouped) {
      return List.of(
          Metric.AUC,
          Metric.RECALL,
          Metric.FPR,
          Metric.FLAGGED,
          Metric.AVERAGE_PRECISION,
          Metric.ACCURACY,
          Metric.LOG_LOSS,
          Metric.F1);
    }
    return outcome.twoClasses()
        ? List.of(Metric.AUC, Metric.AVERAGE_PRECISION, Metric.ACCURACY, Metric.LOG_LOSS, Metric.F1)
        : List.of(
            Metric.ACCURACY, Metric.LOG_LOSS, Metric.MACRO_F1, Metric.WEIGHTED_F1, Metric.MCC);
  }
}
