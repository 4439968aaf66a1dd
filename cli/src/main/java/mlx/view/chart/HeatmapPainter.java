package mlx.view.chart;

import java.awt.Color;
import java.util.Arrays;
import java.util.List;
import mlx.chart.Chart;
import mlx.chart.Plot.Heatmap;
import mlx.chart.Range;
import mlx.chart.Unit;
import mlx.view.chart.Canvas.Anchor;

/** Shaded cells on one scale, with their values where all of those fit. */
final class HeatmapPainter implements Painter {
  private final Chart chart;
  private final List<Heatmap> plots;
  private final Range range;

  HeatmapPainter(Chart chart) {
    this.chart = chart;
    plots = chart.plots(Heatmap.class);
    range = plots.stream().map(Heatmap::range).reduce(Range.EMPTY, Range::union).opened();
  }

  @Override
  public ImageSize panelSize() {
    ImageSize size = SMALL_PANEL;
    for (Heatmap plot : plots) {
      double names = FontStyle.LABEL.widest(plot.rows());
      double under = Math.min(Axes.SLANTED_WIDTH, FontStyle.LABEL.widest(plot.columns())) * 0.71;
      double cells = plot.columns().size() * (plot.columns().size() > 12 ? 21 : 42);
      double row =
          Math.min(3, Math.ceil(names / (Axes.NAME_WIDTH - 40))) * FontStyle.LABEL.height();
      size =
          new ImageSize(
              Math.max(
                  size.width(), cells + 20 + Math.max(under, Math.min(names, Axes.NAME_WIDTH))),
              Math.max(size.height(), plot.rows().size() * (row + 1) + under + 30));
    }
    return size;
  }

  @Override
  public ColourKey key() {
    return new ColourBar(
        chart.titles().legend(),
        range,
        Ticks.of(range, Unit.NUMBER, 6),
        value -> Palette.shade(value, range));
  }

  @Override
  public void paint(Canvas canvas, Area cell, int panel) {
    Heatmap plot = plots.get(panel);
    Axes axes = Axes.draw(canvas, cell, AxisScale.of(plot.columns()), AxisScale.of(plot.rows()));
    double width = axes.area().width() / plot.columns().size();
    double height = axes.area().height() / plot.rows().size();
    double halfX = 0.5 - 0.5 / width;
    double halfY = 0.5 - 0.5 / height;
    List<String> values =
        Arrays.stream(plot.cells()).flatMapToDouble(Arrays::stream).mapToObj(Unit::brief).toList();
    FontStyle font =
        width > 90 && height > 50
            ? FontStyle.TITLE
            : width > 55 ? FontStyle.LABEL : FontStyle.SMALL;
    boolean labelled = font.widest(values) + 3 <= width;
    for (int y = 0; y < plot.rows().size(); y++) {
      for (int x = 0; x < plot.columns().size(); x++) {
        double value = plot.cells()[y][x];
        if (Double.isFinite(value)) {
          Color shade = Palette.shade(value, range);
          axes.rectangle(x - halfX, y - halfY, x + halfX, y + halfY, shade);
          if (labelled) {
            Canvas.Pen pen = font.at(Anchor.MIDDLE).in(Palette.inkOn(shade));
            canvas.text(Unit.brief(value), axes.pixelX(x), axes.pixelY(y), pen);
          }
        }
      }
    }
  }
}
