package mlx.report;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import mlx.chart.Chart;
import mlx.chart.Plot;
import mlx.runtime.model.Importance;

/** The features that matter most, with the bars of several models side by side. */
public final class ImportanceChart {
  /** How many features a slide has room for. */
  public static final int USUAL_FEATURES = 20;

  private static final int MAX_FEATURES = 100;
  private static final int MAX_SERIES = 3;

  private ImportanceChart() {}

  /** The {@code top} features by their total over these models, which are keyed by name. */
  public static Chart of(Map<String, List<Importance>> models, int top) {
    Map<String, Double> totals = new LinkedHashMap<>();
    models.values().stream()
        .flatMap(List::stream)
        .forEach(each -> totals.merge(each.feature(), each.importance(), Double::sum));
    List<String> features =
        totals.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .limit(Math.min(top, MAX_FEATURES))
            .map(Map.Entry::getKey)
            .toList();
    List<Plot.Series> series =
        models.entrySet().stream()
            .map(model -> new Plot.Series(model.getKey(), values(model.getValue(), features)))
            .toList();
    boolean together = series.size() > 1 && series.size() <= MAX_SERIES;
    List<Chart.Panel> panels =
        together
            ? List.of(new Chart.Panel("", new Plot.Bars(features, series)))
            : series.stream().map(one -> panel(one, features)).toList();
    String note =
        String.format(
            Locale.ROOT, "the %d most important of %,d features", features.size(), totals.size());
    return new Chart(
        new Chart.Titles("Feature importance", "feature", "importance (the largest is 1)", "model"),
        panels,
        true,
        totals.size() > features.size() ? List.of(note) : List.of());
  }

  private static Chart.Panel panel(Plot.Series model, List<String> features) {
    return new Chart.Panel(
        model.name(), new Plot.Bars(features, List.of(new Plot.Series("", model.values()))));
  }

  private static double[] values(List<Importance> importances, List<String> features) {
    Map<String, Double> byFeature =
        importances.stream()
            .collect(Collectors.toMap(Importance::feature, Importance::importance, Double::sum));
    return features.stream().mapToDouble(f -> byFeature.getOrDefault(f, Double.NaN)).toArray();
  }
}
