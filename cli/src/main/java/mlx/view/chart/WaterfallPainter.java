package mlx.view.chart;

import java.awt.Color;
import mlx.chart.Plot;
import mlx.chart.Range;
import mlx.chart.Unit;
import mlx.view.chart.Canvas.Stroke;

/** Bars that each start where the one above ended, from the base at the top down to the score. */
final class WaterfallPainter implements Painter {
  private static final double HALF_BAR = 0.33;
  private static final Stroke LINK = new Stroke(Palette.GUIDE, 1);
  private static final double VALUE_WIDTH = 70;

  private final Plot.Waterfall plot;
  private final Palette palette;

  WaterfallPainter(Plot.Waterfall plot) {
    this.plot = plot;
    palette = new Palette(plot.names());
  }

  @Override
  public ImageSize panelSize() {
    return Axes.roomFor(plot.lines(), 22);
  }

  @Override
  public ColourKey key() {
    return Legend.of("", palette);
  }

  @Override
  public void paint(Canvas canvas, Area cell, int panel) {
    double[] totals = plot.totals();
    AxisScale values = AxisScale.padded(Range.of(totals), VALUE_WIDTH, cell, plot.lines());
    Axes axes = Axes.draw(canvas, cell, values, AxisScale.of(plot.lines()));
    for (int i = 0; i < totals.length; i++) {
      axes.line(new double[] {totals[i], totals[i]}, new double[] {i, i + 1}, LINK);
    }
    for (int i = 0; i < plot.steps().size(); i++) {
      Color colour = palette.of(plot.direction(i));
      axes.rectangle(totals[i], i + 1 - HALF_BAR, totals[i + 1], i + 1 + HALF_BAR, colour);
      axes.label(plot.signed(i), totals[i + 1], i + 1, plot.amounts()[i] >= 0, FontStyle.SMALL);
    }
    mark(axes, plot.base(), 0);
    mark(axes, totals[totals.length - 1], totals.length);
  }

  private static void mark(Axes axes, double value, int line) {
    axes.points(new double[] {value}, new double[] {line}, Marker.DIAMOND, 8, Palette.INK);
    axes.label(Unit.brief(value), value, line, true, FontStyle.HEADING);
  }
}
