package mlx.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mlx.assess.Assessment;
import mlx.metric.Estimate;
import mlx.metric.Metric;
import mlx.metric.Metrics;
import mlx.runtime.feature.Task;

/**
 * Models that were judged on the same outcomes, so that one of them can be the best.
 *
 * @param metric what they are ranked by, and held against the baseline by
 * @param ranked the best first
 */
public record Contest(Metric metric, List<Assessment> ranked) {
  /** A contest for each thing that is predicted, in the order given. */
  static List<Contest> among(List<Assessment> assessments) {
    Map<List<Object>, List<Assessment>> rivals = new LinkedHashMap<>();
    for (Assessment each : assessments) {
      List<Object> subject =
          List.of(each.outcome().target(), metric(each), metrics(each).baselines());
      rivals.computeIfAbsent(subject, key -> new ArrayList<>()).add(each);
    }
    return rivals.values().stream().map(Contest::of).toList();
  }

  private static Contest of(List<Assessment> rivals) {
    Metric metric = metric(rivals.get(0));
    double sign = metric.higherIsBetter() ? -1 : 1;
    Comparator<Assessment> bestFirst =
        Comparator.comparingDouble(each -> sign * metrics(each).estimate(metric).value());
    return new Contest(metric, rivals.stream().sorted(bestFirst).toList());
  }

  private static Metric metric(Assessment assessment) {
    if (assessment.outcome().task() == Task.REGRESS) {
      return assessment.rows().settings().quantile() == null ? Metric.R2 : Metric.PINBALL;
    }
    boolean ranks = metrics(assessment).estimate(Metric.AUC).isDefined();
    return assessment.outcome().twoClasses() && ranks ? Metric.AUC : Metric.ACCURACY;
  }

  private static Metrics metrics(Assessment assessment) {
    return assessment.metrics().get(0);
  }

  public Assessment leader() {
    return ranked.get(0);
  }

  /** The leader's metrics. */
  public Metrics metrics() {
    return metrics(leader());
  }

  public Estimate estimate(Assessment rival) {
    return metrics(rival).estimate(metric);
  }
}
