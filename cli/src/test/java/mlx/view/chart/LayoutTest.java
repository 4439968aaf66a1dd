package mlx.view.chart;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.Color;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Area;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.chart.Chart;
import mlx.chart.Plot;
import mlx.chart.Plot.Axis;
import mlx.chart.Plot.Mark;
import mlx.chart.Range;
import mlx.chart.Unit;
import mlx.core.Notes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LayoutTest {
  private record Label(String text, Shape box) {}

  /** Remembers where the ink of each line of text goes. */
  private static final class Recorder implements Canvas {
    private final List<Label> labels = new ArrayList<>();

    @Override
    public void fill(Shape shape, Color colour) {}

    @Override
    public void draw(Shape shape, Stroke stroke) {}

    @Override
    public void text(String text, double x, double y, Pen pen) {
      double width = pen.font().width(text);
      double height = pen.font().size * 0.9;
      AffineTransform place = AffineTransform.getTranslateInstance(x, y);
      place.rotate(-Math.toRadians(pen.degrees()));
      Shape box = new Rectangle2D.Double(-width * pen.anchor().share, -height / 2, width, height);
      labels.add(new Label(text, place.createTransformedShape(box)));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"bars", "pie", "boxes", "points", "line", "heatmap"})
  void noLabelOverlapsAnotherOrLeavesThePage(String kind) {
    for (int seed = 0; seed < 20; seed++) {
      List<Label> labels = labels(chart(kind, new Random(seed)));
      for (int i = 0; i < labels.size(); i++) {
        for (Label other : labels.subList(0, i)) {
          Label label = labels.get(i);
          assertFalse(
              overlap(label.box(), other.box()),
              "seed " + seed + ": '" + label.text() + "' overlaps '" + other.text() + "'");
        }
      }
    }
  }

  @Test
  void fortyCategoriesAreAllNamedInFull() {
    for (String stem : List.of("c", "Bosnia and Herzegovina ")) {
      List<String> names = IntStream.range(0, 40).mapToObj(i -> stem + i).toList();
      Plot bars = new Plot.Bars(names, List.of(new Plot.Series("", new double[40])));
      Chart chart = Chart.of(new Chart.Titles("t", "x", "y", ""), bars, List.of());

      assertTrue(labels(chart).stream().map(Label::text).toList().containsAll(names));
    }
  }

  @Test
  void ticksAreRoundNumbersOrCalendarDates() {
    assertEquals(List.of("0.1", "0.2", "0.3"), ticks(new Range(0.05, 0.33), Unit.NUMBER, 4));
    assertEquals(List.of("0", "5,000", "10,000"), ticks(new Range(0, 12_000), Unit.NUMBER, 3));
    Range year2013 = new Range(1_356_998_400, 1_388_448_000);
    assertEquals(
        List.of("2013-01", "2013-04", "2013-07", "2013-10"), ticks(year2013, Unit.DATE, 5));
  }

  private static List<String> ticks(Range range, Unit unit, int parts) {
    return Ticks.of(range, unit, parts).stream().map(Ticks.Tick::label).toList();
  }

  private static List<Label> labels(Chart chart) {
    ChartLayout page = new ChartLayout(chart, new ImageSize(960, 540), Notes.discarded());
    Recorder recorder = new Recorder();
    page.paint(recorder, page.size());
    Rectangle2D whole = new Rectangle2D.Double(0, 0, page.size().width(), page.size().height());
    for (Label label : recorder.labels) {
      assertTrue(whole.contains(label.box().getBounds2D()), "'" + label.text() + "' is clipped");
    }
    return recorder.labels;
  }

  private static boolean overlap(Shape one, Shape other) {
    if (!one.getBounds2D().intersects(other.getBounds2D())) {
      return false;
    }
    Area both = new Area(one);
    both.intersect(new Area(other));
    return !both.isEmpty();
  }

  private static Chart chart(String kind, Random random) {
    int length = List.of(3, 12, 30, 90).get(random.nextInt(4));
    int panels = List.of(1, 1, 2, 5).get(random.nextInt(4));
    int count = 1 + random.nextInt(kind.equals("pie") ? 11 : 40);
    double scale = Math.pow(10, random.nextInt(14) - 6);
    Supplier<double[]> values =
        () -> random.doubles(count, kind.equals("pie") ? 0 : -scale / 3, scale).toArray();
    List<String> names = names(random, count, length);
    List<String> series = names(random, 1 + random.nextInt(5), length);
    List<String> words = names(random, 4 + panels, length);
    List<Chart.Panel> all = new ArrayList<>();
    for (String title : words.subList(4, words.size())) {
      all.add(new Chart.Panel(panels == 1 ? "" : title, plot(kind, names, series, values)));
    }
    return new Chart(
        new Chart.Titles(words.get(0), words.get(1), words.get(2), words.get(3)),
        all,
        random.nextBoolean(),
        names(random, random.nextInt(3), 60));
  }

  private static Plot plot(
      String kind, List<String> names, List<String> series, Supplier<double[]> values) {
    Stream<String> each = series.stream();
    double[] places = IntStream.range(0, names.size()).asDoubleStream().toArray();
    return switch (kind) {
      case "bars" -> new Plot.Bars(names, each.map(s -> new Plot.Series(s, values.get())).toList());
      case "pie" -> new Plot.Pie(names, values.get());
      case "boxes" ->
          new Plot.Boxes(
              names,
              each.map(s -> new Plot.BoxSeries(s, names.stream().map(n -> box(values)).toList()))
                  .toList());
      case "points" ->
          new Plot.Traces(
              Axis.NUMBERS,
              Axis.NUMBERS,
              each.limit(2)
                  .map(s -> new Plot.Trace(s, Mark.POINTS, values.get(), values.get(), names))
                  .toList());
      case "line" ->
          new Plot.Traces(
              new Axis(Unit.NUMBER, names, Range.EMPTY),
              Axis.NUMBERS,
              each.map(s -> new Plot.Trace(s, Mark.LINE, places, values.get())).toList());
      default ->
          new Plot.Heatmap(names, series, each.map(s -> values.get()).toArray(double[][]::new));
    };
  }

  private static Plot.Box box(Supplier<double[]> values) {
    double size = Math.abs(values.get()[0]);
    return new Plot.Box(0, size, 2 * size, 3 * size, 4 * size, values.get());
  }

  private static List<String> names(Random random, int count, int longest) {
    String letters = "aeiklmnorstWMЖя中 ";
    List<String> names = new ArrayList<>();
    while (names.size() < count) {
      StringBuilder name = new StringBuilder().append(names.size());
      random
          .ints(1 + random.nextInt(longest), 0, letters.length())
          .forEach(i -> name.append(letters.charAt(i)));
      names.add(name.toString().strip());
    }
    return names;
  }
}
