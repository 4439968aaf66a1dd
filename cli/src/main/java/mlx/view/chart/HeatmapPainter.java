package mlx.view.chart;

import java.awt.Color;
import java.awt.geom.Rectangle2D;
import java.util.Arrays;
import java.util.List;
import mlx.chart.Chart;
import mlx.chart.Plot.Heatmap;
import mlx.chart.Range;
import mlx.chart.Unit;
import mlx.view.chart.Canvas.Anchor;
import mlx.view.chart.Ticks.Tick;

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
  public Size panelSize() {
    Size size = SMALL_PANEL;
    for (Heatmap plot : plots) {
      double names = Type.LABEL.widest(plot.rows());
      double under = Math.min(Axes.SLANTED_WIDTH, Type.LABEL.widest(plot.columns())) * 0.71;
      double cells = plot.columns().size() * (plot.columns().size() > 12 ? 21 : 42);
      double row = Math.min(3, Math.ceil(names / (Axes.NAME_WIDTH - 40))) * Type.LABEL.height();
      size =
          new Size(
              Math.max(
                  size.width(), cells + 20 + Math.max(under, Math.min(names, Axes.NAME_WIDTH))),
              Math.max(size.height(), plot.rows().size() * (row + 1) + under + 30));
    }
    return size;
  }

  @Override
  public Key key() {
    return new Shades(chart.titles().legend(), range);
  }

  @Override
  public void paint(Canvas canvas, Area cell, int panel) {
    Heatmap plot = plots.get(panel);
    Axes frame = Axes.draw(canvas, cell, AxisScale.of(plot.columns()), AxisScale.of(plot.rows()));
    double width = frame.area().width() / plot.columns().size();
    double height = frame.area().height() / plot.rows().size();
    double halfX = 0.5 - 0.5 / width;
    double halfY = 0.5 - 0.5 / height;
    Marks marks = new Marks(frame, 0);
    eachCell(
        plot,
        (x, y, value) ->
            marks.polygon(
                new double[] {x - halfX, x + halfX, x + halfX, x - halfX},
                new double[] {y - halfY, y - halfY, y + halfY, y + halfY},
                Palette.shade(value, range)));
    marks.paint(canvas);
    List<String> values =
        Arrays.stream(plot.cells()).flatMapToDouble(Arrays::stream).mapToObj(Unit::brief).toList();
    Type type = width > 90 && height > 50 ? Type.TITLE : width > 55 ? Type.LABEL : Type.SMALL;
    if (type.widest(values) + 3 <= width) {
      eachCell(
          plot,
          (x, y, value) -> {
            Color ink = Palette.inkOn(Palette.shade(value, range));
            canvas.text(
                Unit.brief(value),
                frame.pixelX(x),
                frame.pixelY(y),
                type.at(Anchor.MIDDLE).in(ink));
          });
    }
  }

  private interface CellAction {
    void at(int column, int row, double value);
  }

  private static void eachCell(Heatmap plot, CellAction action) {
    for (int row = 0; row < plot.rows().size(); row++) {
      for (int column = 0; column < plot.columns().size(); column++) {
        if (Double.isFinite(plot.cells()[row][column])) {
          action.at(column, row, plot.cells()[row][column]);
        }
      }
    }
  }

  /** The scale of shades. */
  private record Shades(String title, Range range) implements Key {
    private static final int LENGTH = 200;

    private List<String> lines() {
      return Type.HEADING.wrap(title, 130, 3);
    }

    private List<Tick> ticks() {
      return Ticks.of(range, Unit.NUMBER, 6);
    }

    @Override
    public Size size() {
      return new Size(
          Math.max(Type.HEADING.widest(lines()), 24 + AxisScale.widest(ticks())), LENGTH + 70);
    }

    @Override
    public void paint(Canvas canvas, Area area) {
      double heading = lines().size() * Type.HEADING.height();
      canvas.text(lines(), area.left(), area.top() + heading / 2, Type.HEADING.at(Anchor.START));
      double top = area.top() + heading + 14;
      for (int at = 0; at < LENGTH; at += 4) {
        canvas.graphics().setColor(Palette.shade(range.max() - range.span() * at / LENGTH, range));
        canvas.graphics().fill(new Rectangle2D.Double(area.left(), top + at, 18, 5));
      }
      for (Tick tick : ticks()) {
        double y = top + (1 - range.share(tick.value())) * LENGTH;
        canvas.text(tick.label(), area.left() + 24, y, Type.LABEL.at(Anchor.START));
      }
    }
  }
}
