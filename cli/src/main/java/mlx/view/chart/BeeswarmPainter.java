package mlx.view.chart;

import java.awt.Color;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import mlx.chart.Plot;
import mlx.chart.Range;
import mlx.view.chart.Canvas.Stroke;
import mlx.view.chart.Ticks.Tick;

/** A line of points for each column, which swells where many rows have the same effect. */
final class BeeswarmPainter implements Painter {
  private static final double POINT = 4.5;
  private static final double HALF_LINE = 0.4;
  private static final double NAME_WIDTH = 90;
  private static final Color NO_RANK = new Color(0x8c8c8c);

  private final Plot.Beeswarm plot;
  private final List<String> names;

  BeeswarmPainter(Plot.Beeswarm plot) {
    this.plot = plot;
    names = plot.swarms().stream().map(Plot.Swarm::name).toList();
  }

  @Override
  public ImageSize panelSize() {
    return Axes.roomFor(names, 28);
  }

  @Override
  public ColourKey key() {
    List<Tick> ends = List.of(new Tick(0, "low"), new Tick(1, "high"));
    return new ColourBar(
        "value (grey for a level or a gap)", Range.of(0, 1), ends, Palette::ofRank);
  }

  @Override
  public void paint(Canvas canvas, Area cell, int panel) {
    List<String> ends =
        plot.swarms().stream()
            .filter(BeeswarmPainter::hasLevels)
            .flatMap(swarm -> Stream.of(swarm.least(), swarm.most()))
            .toList();
    double margin = Math.min(NAME_WIDTH, FontStyle.SMALL.widest(ends)) + 12;
    Axes axes =
        Axes.draw(
            canvas, cell, AxisScale.padded(plot.range(), margin, cell, names), AxisScale.of(names));
    axes.line(new double[] {0, 0}, new double[] {-0.5, names.size() - 0.5}, Stroke.GUIDE);
    for (int line = 0; line < names.size(); line++) {
      Plot.Swarm swarm = plot.swarms().get(line);
      paint(axes, swarm, line);
      if (hasLevels(swarm)) {
        Range range = Range.of(swarm.effects());
        FontStyle font = FontStyle.SMALL;
        axes.label(font.fit(swarm.least(), NAME_WIDTH), range.min(), line, false, font);
        axes.label(font.fit(swarm.most(), NAME_WIDTH), range.max(), line, true, font);
      }
    }
  }

  /** Levels have no order to colour them by, so those at the ends are named. */
  private static boolean hasLevels(Plot.Swarm swarm) {
    return !swarm.least().isEmpty() && Arrays.stream(swarm.ranks()).allMatch(Double::isNaN);
  }

  private static void paint(Axes axes, Plot.Swarm swarm, int line) {
    double[] effects = swarm.effects();
    Map<Long, Integer> crowds = new HashMap<>();
    int[] places = new int[effects.length];
    Arrays.setAll(
        places, i -> crowds.merge(Math.round(axes.pixelX(effects[i]) / POINT), 1, Integer::sum));
    double tallest = Arrays.stream(places).max().orElse(1);
    double step = Math.min(POINT / (axes.pixelY(1) - axes.pixelY(0)), 2 * HALF_LINE / tallest);
    for (int i = 0; i < effects.length; i++) {
      int away = places[i] % 2 == 0 ? places[i] / 2 : -(places[i] / 2);
      Color colour = Double.isNaN(swarm.ranks()[i]) ? NO_RANK : Palette.ofRank(swarm.ranks()[i]);
      axes.points(
          new double[] {effects[i]},
          new double[] {line + away * step},
          Marker.CIRCLE,
          POINT,
          Palette.faded(colour, 0.8));
    }
  }
}
