package mlx.view.report;

import static mlx.view.report.Html.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import mlx.assess.Evaluation;
import mlx.assess.Evaluation.Entry;
import mlx.chart.Unit;
import mlx.metric.Estimate;
import mlx.metric.Metric;
import mlx.metric.Metrics;
import mlx.runtime.common.Labels;

/** Every metric of every model, with its interval, beside the baseline. */
final class MetricTable {
  private final List<Entry> entries;

  /** Whether the models were judged on the same outcomes, so that one can be the best. */
  private final boolean comparable;

  private MetricTable(List<Entry> entries) {
    this.entries = entries;
    comparable = entries.stream().map(e -> e.metrics().baselines()).distinct().count() == 1;
  }

  static Html of(Evaluation evaluation) {
    return new MetricTable(evaluation.entries()).table();
  }

  private Html table() {
    List<Html> head = new ArrayList<>(List.of(tag("th", "")));
    entries.forEach(entry -> head.add(tag("th", entry.model())));
    head.add(tag("th", comparable ? "baseline" : ""));
    List<Html> rows = new ArrayList<>(List.of(tag("thead", tag("tr", Html.join(head)))));
    rows.add(textRow("target", metrics -> Plain.target(metrics.outcome())));
    rows.add(textRow("rows", metrics -> Plain.count((double) metrics.rows())));
    if (entries.stream().anyMatch(entry -> entry.metrics().outcome().twoClasses())) {
      rows.add(
          textRow(
              "threshold",
              f -> f.outcome().twoClasses() ? Labels.brief(f.outcome().threshold()) : ""));
    }
    entries.stream()
        .flatMap(entry -> entry.metrics().relevant().stream())
        .distinct()
        .forEach(metric -> rows.add(row(metric)));
    return Html.join(
        tag("div class=\"wide\"", tag("table id=\"figures\"", Html.join(rows))),
        tag(
            "p class=\"aside\"",
            "Under each metric is its 95% interval. The baseline always guesses the commonest"
                + " class or the mean. ↓ marks a metric for which lower is better."));
  }

  private Html textRow(String name, Function<Metrics, String> cell) {
    List<Html> cells = new ArrayList<>(List.of(tag("th", name)));
    entries.forEach(entry -> cells.add(tag("td", cell.apply(entry.metrics()))));
    cells.add(tag("td", ""));
    return tag("tr", Html.join(cells));
  }

  private Html row(Metric metric) {
    double sign = metric.higherIsBetter() ? 1 : -1;
    double best =
        entries.stream()
            .mapToDouble(entry -> sign * entry.metrics().estimate(metric).value())
            .filter(Double::isFinite)
            .max()
            .orElse(Double.NaN);
    List<Html> cells = new ArrayList<>(List.of(tag("th", metric + (sign < 0 ? " ↓" : ""))));
    for (Entry entry : entries) {
      Estimate estimate = entry.metrics().estimate(metric);
      boolean leads = comparable && entries.size() > 1 && sign * estimate.value() == best;
      String interval =
          Double.isFinite(estimate.low())
              ? format(estimate.low()) + " to " + format(estimate.high())
              : "";
      String baseline = comparable ? "" : "baseline " + format(entry.metrics().baseline(metric));
      cells.add(
          tag(
              "td",
              Html.join(
                  tag(leads ? "strong" : "span", format(estimate.value())),
                  tag("small", interval),
                  tag("small", baseline))));
    }
    cells.add(tag("td", comparable ? format(entries.get(0).metrics().baseline(metric)) : ""));
    cells.add(tag("td class=\"meaning\"", meaning(metric)));
    return tag("tr", Html.join(cells));
  }

  private static String meaning(Metric metric) {
    return switch (metric) {
      case AUC -> "How often a case scores above another row";
      case AVERAGE_PRECISION -> "The share of flags that are right, averaged over thresholds";
      case KS -> "The widest gap between the scores of cases and of other rows";
      case ACCURACY, WEIGHTED_RECALL -> "The share of rows that are predicted rightly";
      case BALANCED_ACCURACY -> "The share predicted rightly, with each class counting equally";
      case LOG_LOSS -> "The error of the probabilities; a confident mistake costs most";
      case BRIER -> "The average squared error of the probabilities";
      case ECE -> "The average gap between a probability and how often it comes true";
      case PRECISION -> "The share of flags that are right";
      case RECALL -> "The share of cases that are found";
      case SPECIFICITY -> "The share of other rows that are left alone";
      case FPR -> "The share of other rows that are wrongly flagged";
      case FLAGGED -> "The share of all rows that are flagged";
      case F1 -> "Precision and recall in one number";
      case MCC -> "The correlation of predicted and actual classes";
      case MACRO_F1 -> "F1, with each class counting equally";
      case WEIGHTED_PRECISION -> "Precision, with each class counting by its size";
      case WEIGHTED_F1 -> "F1, with each class counting by its size";
      case RMSE -> "The size of an error, with large ones counting more";
      case MAE -> "The average size of an error";
      case R2 -> "The share of the variation that is accounted for";
      case MEDIAN_AE -> "Half of the errors are smaller than this";
      case MAPE -> "The average error as a share of the actual value";
      case WAPE -> "All the errors as a share of all the actual values";
      case RMSLE -> "The size of an error as a ratio, on a scale of logarithms";
      case POISSON_DEVIANCE -> "An error that suits counts";
      case GAMMA_DEVIANCE -> "An error that suits amounts";
      case TWEEDIE_DEVIANCE -> "An error that suits amounts with many zeros";
      case PINBALL -> "An error that suits a quantile";
      case COVERAGE -> "The share of values within their interval, or at most their quantile";
    };
  }

  private static String format(double value) {
    if (!Double.isFinite(value)) {
      return Plain.UNDEFINED;
    }
    double size = Math.abs(value);
    return size >= 100 || (size > 0 && size < 0.01)
        ? Unit.digits(value, size < 1 ? 3 : 6, true)
        : String.format(Locale.ROOT, "%.4f", value);
  }
}
