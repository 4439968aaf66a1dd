package mlx.chart;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import mlx.chart.Plot.Axis;

/** Each variable's weight in the first two principal components, or in the only one. */
public final class LoadingsChart {
  private static final int MAX_VARIABLES = 60;

  /** A component, with its share of the variance and a loading for each variable. */
  public record Loadings(String name, double explained, double[] loadings) {
    String title() {
      return String.format(Locale.ROOT, "%s (%.1f%% of the variance)", name, 100 * explained);
    }
  }

  private LoadingsChart() {}

  public static Chart of(List<String> variables, List<Loadings> components) {
    Loadings first = components.get(0);
    Loadings last = components.get(Math.min(1, components.size() - 1));
    List<Integer> shown =
        Groups.upTo(variables.size()).stream()
            .sorted(
                Comparator.comparingDouble(
                    i -> -Math.hypot(first.loadings()[i], last.loadings()[i])))
            .limit(MAX_VARIABLES)
            .toList();
    List<String> names = shown.stream().map(variables::get).toList();
    double[] x = shown.stream().mapToDouble(i -> first.loadings()[i]).toArray();
    double[] y = shown.stream().mapToDouble(i -> last.loadings()[i]).toArray();
    String note =
        String.format(Locale.ROOT, "the %d largest of %,d variables", x.length, variables.size());
    List<String> notes = x.length < variables.size() ? List.of(note) : List.of();
    if (components.size() == 1) {
      return Chart.of(
          new Chart.Titles("Loadings", "variable", first.title(), ""),
          new Plot.Bars(names, List.of(new Plot.Series("", x))),
          notes);
    }
    return Chart.of(
        new Chart.Titles("Loadings of the first two components", first.title(), last.title(), ""),
        new Plot.Traces(
            Axis.NUMBERS, Axis.NUMBERS, List.of(new Plot.Trace("", Plot.Mark.POINTS, x, y, names))),
        notes);
  }
}
