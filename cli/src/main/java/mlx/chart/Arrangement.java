package mlx.chart;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import mlx.chart.Chart.Panel;
import mlx.chart.Cube.Slice;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;

/** Decides which of a chart's columns and groups become panels, and which series. */
final class Arrangement {
  static final int MAX_SERIES = 20;
  static final int MAX_FACETS = 60;
  private static final int MAX_PANELS = 120;
  private static final int MAX_COLUMNS_AS_SERIES = 8;

  private final List<String> layers;
  private final Groups facets;
  private final Groups series;
  private final boolean layersArePanels;

  /** Several columns are series, unless {@code apart}, or groups are, or colours would run out. */
  Arrangement(List<String> layers, Groups facets, Groups series, boolean apart) {
    this.layers = layers;
    this.facets = facets;
    this.series = series;
    layersArePanels =
        layers.size() > 1 && (apart || series.divides() || layers.size() > MAX_COLUMNS_AS_SERIES);
    int panels = facets.size() * (layersArePanels ? layers.size() : 1);
    if (panels > MAX_PANELS) {
      throw MlxException.usage(
          "the chart would have " + panels + " panels, and " + MAX_PANELS + " is the most that fit",
          "Name fewer columns, or draw several charts.");
    }
  }

  /**
   * Builds the chart.
   *
   * @param part makes one series from its name and its rows
   * @param plot makes one panel from its column's number and its series
   */
  <T> Chart chart(
      ChartSource source,
      Chart.Titles titles,
      BiFunction<String, Slice, T> part,
      BiFunction<Integer, List<T>, Plot> plot) {
    List<Panel> panels = new ArrayList<>();
    for (int layer = 0; layer < (layersArePanels ? layers.size() : 1); layer++) {
      for (int facet = 0; facet < facets.size(); facet++) {
        panels.add(new Panel(title(layer, facet), plot.apply(layer, parts(layer, facet, part))));
      }
    }
    return new Chart(titles, panels, !layersArePanels, source.notes());
  }

  private <T> List<T> parts(int layer, int facet, BiFunction<String, Slice, T> part) {
    boolean layersAreSeries = layers.size() > 1 && !layersArePanels;
    Function<Integer, T> make =
        layersAreSeries
            ? i -> part.apply(layers.get(i), new Slice(i, facet, 0))
            : i -> part.apply(series.names().get(i), new Slice(layer, facet, i));
    return Groups.upTo(layersAreSeries ? layers.size() : series.size()).stream().map(make).toList();
  }

  private String title(int layer, int facet) {
    String level = facets.names().get(facet);
    if (level.matches("-?[0-9.]+") || facets.key().type() == ColumnType.BOOLEAN) {
      level = facets.title() + " = " + level;
    }
    if (!layersArePanels) {
      return level;
    }
    return facets.divides() ? layers.get(layer) + ", " + level : layers.get(layer);
  }

  /** The titles of a chart of {@code subject}, naming whatever divides it. */
  Chart.Titles titles(String subject, String x, String y) {
    String main = subject;
    if (series.divides()) {
      main += (subject.contains(" by ") ? " and " : " by ") + series.title();
    }
    if (facets.divides()) {
      main += ", for each " + facets.title();
    }
    return new Chart.Titles(main, x, y, series.title());
  }

  /** Some columns in a title. */
  static String subject(List<String> columns) {
    int last = columns.size() - 1;
    if (last >= 3) {
      return columns.size() + " columns";
    }
    return last == 0
        ? columns.get(0)
        : String.join(", ", columns.subList(0, last)) + " and " + columns.get(last);
  }

  /** Some columns on an axis. */
  static String axis(List<String> columns) {
    return columns.size() == 1 ? columns.get(0) : "value";
  }
}
