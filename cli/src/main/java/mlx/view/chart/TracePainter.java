package mlx.view.chart;

import java.awt.Color;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import mlx.chart.Chart;
import mlx.chart.Plot.Axis;
import mlx.chart.Plot.Mark;
import mlx.chart.Plot.Trace;
import mlx.chart.Plot.Traces;
import mlx.chart.Range;
import mlx.core.Notes;
import mlx.runtime.common.Words;
import mlx.view.chart.Canvas.Stroke;

/** Lines, areas and points. */
final class TracePainter implements Painter {
  private final Chart chart;
  private final Notes notes;
  private final List<Traces> plots;
  private final Palette palette;

  TracePainter(Chart chart, Notes notes) {
    this.chart = chart;
    this.notes = notes;
    plots = chart.plots(Traces.class);
    palette = new Palette(chart.seriesNames());
  }

  @Override
  public ImageSize panelSize() {
    List<String> levels = plots.get(0).x().levels();
    return levels.isEmpty()
        ? SMALL_PANEL
        : new ImageSize(
            Math.max(SMALL_PANEL.width(), levels.size() * 21 + 140),
            SMALL_PANEL.height() + Math.min(Axes.SLANTED_WIDTH, FontStyle.LABEL.widest(levels)));
  }

  @Override
  public ColourKey key() {
    Map<String, Legend.Item> entries = new LinkedHashMap<>();
    plots.stream()
        .flatMap(plot -> plot.traces().stream())
        .forEach(t -> entries.putIfAbsent(t.name(), new Legend.Item(t.name(), t.mark())));
    return new Legend(chart.titles().legend(), List.copyOf(entries.values()), palette);
  }

  @Override
  public void paint(Canvas canvas, Area cell, int panel) {
    Traces plot = plots.get(panel);
    List<Trace> traces = plot.traces();
    boolean labelled = traces.stream().anyMatch(trace -> !trace.labels().isEmpty());
    double margin = labelled ? 0.09 : 0.03;
    Axes axes =
        Axes.draw(
            canvas,
            cell,
            scale(plot.x(), Painter.range(chart, plots, panel, Traces::xRange), margin),
            scale(plot.y(), Painter.range(chart, plots, panel, Traces::yRange), margin));
    int points = plots.stream().mapToInt(TracePainter::points).max().orElse(0);
    boolean small = plots.size() > 4;
    double size = points > 1500 || small ? 5 : points > 200 ? 6 : 8;
    traces.stream()
        .sorted(Comparator.comparing(trace -> trace.mark() != Mark.GUIDE))
        .forEach(trace -> draw(axes, trace, small ? 1.6 : 2.4, size, points > 200 ? 0.55 : 0.9));
    int unnamed = labelled ? new PointLabels(axes, traces).draw() : 0;
    if (unnamed > 0) {
      notes.note("no room to label " + Words.count(unnamed, "point") + "; draw fewer rows");
    }
  }

  private static int points(Traces plot) {
    return plot.traces().stream()
        .filter(t -> t.mark() == Mark.POINTS)
        .mapToInt(t -> t.x().length)
        .sum();
  }

  private static AxisScale scale(Axis axis, Range range, double margin) {
    return axis.levels().isEmpty()
        ? AxisScale.around(range, axis.unit(), margin)
        : AxisScale.of(axis.levels());
  }

  private void draw(Axes axes, Trace trace, double width, double size, double opacity) {
    Color colour = palette.of(trace.name());
    Mark mark = trace.mark();
    if (mark == Mark.GUIDE) {
      axes.line(trace.x(), trace.y(), Stroke.GUIDE);
      return;
    }
    if (mark == Mark.AREA) {
      axes.polygon(trace.x(), trace.y(), Palette.faded(colour, 0.18));
    }
    if (mark != Mark.POINTS) {
      double crowded = trace.x().length > 600 ? 0.7 : 1;
      axes.line(trace.x(), trace.y(), new Stroke(colour, width * crowded));
    }
    if (mark == Mark.POINTS || mark == Mark.LINE_AND_POINTS) {
      Color fill = mark == Mark.POINTS ? Palette.faded(colour, opacity) : colour;
      axes.points(trace.x(), trace.y(), Marker.of(palette.indexOf(trace.name())), size, fill);
    }
  }
}
