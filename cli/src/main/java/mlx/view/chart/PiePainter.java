package mlx.view.chart;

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
  public Size panelSize() {
    List<Size> legends = plots.stream().map(pie -> ownLegend(pie).size()).toList();
    return new Size(
        160 + legends.stream().mapToDouble(Size::width).max().orElse(0),
        legends.stream().mapToDouble(Size::height).reduce(150, Math::max));
  }

  @Override
  public Key key() {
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
      canvas.text("nothing", area.centreX(), area.centreY(), Type.LABEL.at(Anchor.MIDDLE));
      return;
    }
    double radius = radius(area);
    Arc2D slice = new Arc2D.Double();
    double angle = 90;
    for (int i = 0; i < values.length; i++) {
      double extent = -360 * values[i] / total;
      slice.setArcByCenter(area.centreX(), area.centreY(), radius, angle, extent, Arc2D.PIE);
      canvas.fill(slice, palette.of(pie.names().get(i)));
      angle += extent;
    }
    double before = 0;
    for (int i = 0; i < values.length; i++) {
      double share = values[i] / total;
      label(canvas, area, pie.names().get(i), share, before + share / 2, palette);
      before += share;
    }
  }

  private static double radius(Area area) {
    return Math.min(area.width(), area.height()) * 0.48;
  }

  private static void label(
      Canvas canvas, Area area, String name, double share, double turn, Palette palette) {
    double radius = radius(area);
    Type type = radius > 110 ? Type.AXIS : Type.SMALL;
    double room =
        Math.min(0.6, 2 * LABEL_RADIUS * Math.sin(Math.PI * Math.min(0.5, share))) * radius;
    String percent = Math.round(share * 100) + "%";
    boolean named =
        radius > 110 && Math.hypot(type.widest(List.of(name)), 2 * type.height()) <= room;
    if (named || type.width(percent) <= room) {
      canvas.text(
          named ? List.of(type.fit(name, room), percent) : List.of(percent),
          area.centreX() + LABEL_RADIUS * radius * Math.sin(2 * Math.PI * turn),
          area.centreY() - LABEL_RADIUS * radius * Math.cos(2 * Math.PI * turn),
          type.at(Anchor.MIDDLE).in(Palette.inkOn(palette.of(name))));
    }
  }
}
