package mlx.metric;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;

/** The flat keys under which metrics appear in JSON, in tables and in requirements. */
public final class MetricKeys {
  private static final List<Measure> COUNTS =
      List.of(Measure.TP, Measure.FP, Measure.FN, Measure.TN);

  private MetricKeys() {}

  /** Every key that holds a number, for some task or other. */
  public static List<String> numeric() {
    List<String> keys = new ArrayList<>();
    for (String form : List.of("%s", "%s_low", "%s_high", "baseline_%s")) {
      Stream.of(Metric.values())
          .map(metric -> form.replace("%s", metric.toString()))
          .forEach(keys::add);
    }
    keys.addAll(List.of("rows", "weight", "threshold"));
    COUNTS.forEach(count -> keys.add(count.toString()));
    return keys;
  }

  /**
   * The metrics in order, as cells; null where undefined. But for {@code weight}, the keys depend
   * on the task alone.
   */
  public static Map<String, @Nullable Object> of(Metrics metrics) {
    Map<String, @Nullable Object> cells = new LinkedHashMap<>();
    Outcome outcome = metrics.outcome();
    cells.put("rows", metrics.rows());
    Optional.ofNullable(metrics.weight())
        .ifPresent(weight -> cells.put("weight", Estimate.count(weight)));
    cells.put("task", outcome.task().toString());
    if (outcome.task() == Task.REGRESS) {
      cells.put("quantile", metrics.settings().quantileOrMedian());
      cells.put("power", metrics.settings().powerOrDefault());
    }
    if (outcome.twoClasses()) {
      cells.put("positive", outcome.positive());
      cells.put("threshold", outcome.threshold());
    }
    metrics
        .estimates()
        .forEach(
            (metric, estimate) -> {
              cells.put(metric.toString(), Estimate.orNull(estimate.value()));
              cells.put(metric + "_low", Estimate.orNull(estimate.low()));
              cells.put(metric + "_high", Estimate.orNull(estimate.high()));
            });
    metrics
        .point()
        .ifPresent(
            point ->
                COUNTS.forEach(
                    count -> cells.put(count.toString(), Estimate.count(count.at(point)))));
    metrics
        .baselines()
        .forEach((metric, value) -> cells.put("baseline_" + metric, Estimate.orNull(value)));
    return cells;
  }
}
