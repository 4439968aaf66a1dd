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
import mlx.runtime.feature.Outcome;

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
    List<Html> rows = new ArrayList<>(List.of(tag("tr", Html.join(head))));
    rows.add(textRow("target", metrics -> target(metrics.outcome())));
    rows.add(textRow("rows", metrics -> String.format(Locale.ROOT, "%,d", metrics.rows())));
    if (entries.stream().anyMatch(entry -> entry.metrics().outcome().twoClasses())) {
      rows.add(
          textRow("threshold", f -> f.outcome().twoClasses() ? "" + f.outcome().threshold() : ""));
    }
    entries.stream()
        .flatMap(entry -> entry.metrics().estimates().keySet().stream())
        .distinct()
        .forEach(metric -> rows.add(row(metric)));
    return Html.join(
        tag("div class=\"wide\"", tag("table id=\"figures\"", Html.join(rows))),
        tag(
            "p class=\"aside\"",
            "Under each metric is its 95% interval. The baseline always guesses the commonest"
                + " class or the mean. ↓ marks a metric for which lower is better."));
  }

  private static String target(Outcome outcome) {
    return outcome.target() + (outcome.twoClasses() ? " = " + outcome.speltPositive() : "");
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
    return tag("tr", Html.join(cells));
  }

  private static String format(double value) {
    if (!Double.isFinite(value)) {
      return "–";
    }
    double size = Math.abs(value);
    return size >= 100 || (size > 0 && size < 0.01)
        ? Unit.digits(value, size < 1 ? 3 : 6, true)
        : String.format(Locale.ROOT, "%.4f", value);
  }
}
