package mlx.view.chart;

import java.util.List;
import java.util.function.Function;
import mlx.chart.Chart;
import mlx.chart.Plot;
import mlx.chart.Range;
import mlx.core.Notes;

/** Draws the panels of one chart. */
interface Painter {
  /** A panel that is one of many, and needs no room for names. */
  ImageSize SMALL_PANEL = new ImageSize(220, 160);

  static Painter of(Chart chart, Notes notes) {
    Plot first = chart.panels().get(0).plot();
    if (first instanceof Plot.Bars) {
      return new BarPainter(chart, chart.plots(Plot.Bars.class));
    } else if (first instanceof Plot.Boxes) {
      return new BoxPainter(chart, chart.plots(Plot.Boxes.class));
    } else if (first instanceof Plot.Pie) {
      return new PiePainter(chart);
    } else if (first instanceof Plot.Histogram) {
      return new HistogramPainter(chart);
    } else if (first instanceof Plot.Heatmap) {
      return new HeatmapPainter(chart);
    } else if (first instanceof Plot.Beeswarm swarms) {
      return new BeeswarmPainter(swarms);
    } else if (first instanceof Plot.Waterfall steps) {
      return new WaterfallPainter(steps);
    }
    return new TracePainter(chart, notes);
  }

  /** The least room in which a panel's labels can all be read. */
  ImageSize panelSize();

  /** Whether the x axis is drawn upright. */
  default boolean sideways() {
    return false;
  }

  ColourKey key();

  void paint(Canvas canvas, Area cell, int panel);

  /** A panel's own range, or that of all where they share their scales. */
  static <P extends Plot> Range range(
      Chart chart, List<P> plots, int panel, Function<P, Range> range) {
    return chart.sharedScales()
        ? plots.stream().map(range).reduce(Range.EMPTY, Range::union)
        : range.apply(plots.get(panel));
  }
}
