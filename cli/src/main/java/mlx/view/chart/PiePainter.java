package mlx.view.chart;

import java.awt.Color;
import java.awt.geom.Arc2D;
import java.util.Arrays;
import java.util.List;
import mlx.chart.Chart;
import mlx.chart.Plot.Pie;
import mlx.view.chart.Canvas.Anchor;

/** Pies, clockwise from the top, with each slice's share where it fits. */
final class PiePainter implements Painter {
  private static final double LABEL_RADIUS = 0.68;

  private final Chart chart;
  private final List<Pie> plots;
  private final Palette shared;

  PiePainter(Chart chart) {
    this.chart = chart;
    plots = chart.plots(Pie.class);
    shared = new Palette(chart.seriesNames());
  }

  /** Pies of unlike columns may have more slices in all than there are colours. */
  private Legend ownLegend(Pie pie) {
    return Legend.of("", new Palette(shared.suffices() ? List.of() : pie.names()));
  }

  @Override
  public ImageSize panelSize() {
    List<ImageSize> legends = plots.stream().map(pie -> ownLegend(pie).size()).toList();
    return new ImageSize(
        160 + legends.stream().mapToDouble(ImageSize::width).max().orElse(0),
        legends.stream().mapToDouble(ImageSize::height).reduce(150, Math::max));
  }

  @Override
  public ColourKey key() {
    return Legend.of(chart.titles().legend(), shared.suffices() ? shared : new Palette(List.of()));
  }

  @Override
  public void paint(Canvas canvas, Area cell, int panel) {
    Pie pie = plots.get(panel);
    Palette palette = shared.suffices() ? shared : new Palette(pie.names());
    Legend legend = ownLegend(pie);
    Area area = cell.inset(0, 0, legend.size().width(), 0);
    legend.paint(canvas, cell.inset(area.width(), 0, 0, 0));
    double[] values = Arrays.stream(pie.values()).map(v -> Double.isNaN(v) ? 0 : v).toArray();
    double total = Arrays.stream(values).sum();
    if (total == 0) {
      canvas.text("nothing", area.centreX(), area.centreY(), FontStyle.LABEL.at(Anchor.MIDDLE));
      return;
    }
    double radius = Math.min(area.width(), area.height()) * 0.48;
    double before = 0;
    for (int i = 0; i < values.length; i++) {
      Arc2D slice = new Arc2D.Double();
      double start = 90 - 360 * before / total;
      slice.setArcByCenter(
          area.centreX(), area.centreY(), radius, start, -360 * values[i] / total, Arc2D.PIE);
      Color colour = palette.of(pie.names().get(i));
      canvas.fill(slice, colour);
      label(canvas, slice, pie.names().get(i), values[i] / total, Palette.inkOn(colour));
      before += values[i];
    }
  }

  private static void label(Canvas canvas, Arc2D slice, String name, double share, Color ink) {
    double radius = slice.getWidth() / 2;
    double middle = Math.toRadians(slice.getAngleStart() + slice.getAngleExtent() / 2);
    FontStyle font = radius > 110 ? FontStyle.AXIS : FontStyle.SMALL;
    double room =
        Math.min(0.6, 2 * LABEL_RADIUS * Math.sin(Math.PI * Math.min(0.5, share))) * radius;
    String percent = Math.round(share * 100) + "%";
    boolean named =
        radius > 110 && Math.hypot(font.widest(List.of(name)), 2 * font.height()) <= room;
    if (named || font.width(percent) <= room) {
      canvas.text(
          named ? List.of(font.fit(name, room), percent) : List.of(percent),
          slice.getCenterX() + LABEL_RADIUS * radius * Math.cos(middle),
          slice.getCenterY() - LABEL_RADIUS * radius * Math.sin(middle),
          font.at(Anchor.MIDDLE).in(ink));
    }
  }
}
