package mlx.view.chart;

import java.awt.Color;
import java.util.List;
import mlx.chart.Chart;
import mlx.view.chart.Canvas.Stroke;

/**
 * Places groups of bars or boxes so that every category's name can be read: upright where the names
 * fit level, else on their side, or with slanted names where that would be too tall for a slide.
 */
abstract class CategoryPainter implements Painter {
  private static final double SLIDE_HEIGHT = 600;
  private static final double GROUP_SHARE = 0.8;

  final Chart chart;
  final Palette palette;
  private final int series;
  private final boolean sideways;
  private final ImageSize size;

  /** Lays out each panel's categories, with so many series in each. */
  CategoryPainter(Chart chart, List<List<String>> panels, int series) {
    this.chart = chart;
    this.series = series;
    palette = new Palette(chart.seriesNames());
    boolean alone = panels.size() == 1;
    int count = panels.stream().mapToInt(List::size).max().orElse(1);
    List<String> names = panels.stream().flatMap(List::stream).distinct().toList();
    double widest = FontStyle.LABEL.widest(names);
    int lines =
        names.stream()
            .mapToInt(name -> FontStyle.LABEL.wrap(name, Axes.NAME_WIDTH, 3).size())
            .max()
            .orElse(1);
    double level = count * Math.max(widest + 8, series * 8 + 6) + 60;
    double height = count * Math.max(lines * FontStyle.LABEL.height() + 3, series * 9 + 6) + 40;
    boolean fitsLevel = level <= (alone ? 780 : 320);
    sideways = !fitsLevel && (height <= SLIDE_HEIGHT || widest > Axes.SLANTED_WIDTH);
    if (fitsLevel) {
      size = new ImageSize(Math.max(level, SMALL_PANEL.width()), SMALL_PANEL.height());
    } else if (sideways) {
      size = new ImageSize(Math.min(widest, Axes.NAME_WIDTH) + (alone ? 360 : 220), height);
    } else {
      size = new ImageSize(count * Math.max(21, series * 7 + 6) + 100, 200 + widest);
    }
  }

  @Override
  public final ImageSize panelSize() {
    return size;
  }

  @Override
  public final boolean sideways() {
    return sideways;
  }

  @Override
  public final ColourKey key() {
    return Legend.of(chart.titles().legend(), palette);
  }

  Axes axes(Canvas canvas, Area cell, List<String> categories, AxisScale values) {
    AxisScale names = AxisScale.of(categories);
    return Axes.draw(canvas, cell, sideways ? values : names, sideways ? names : values);
  }

  /** How much of the category axis one series' mark takes; a lone category gets a slimmer one. */
  double thickness(int categories) {
    return GROUP_SHARE / series * (categories * series < 3 ? 0.6 : 1);
  }

  /** Where on the category axis the middle of a mark lies. */
  double centre(int category, int index, int categories) {
    return category + (index - (series - 1) / 2.0) * thickness(categories);
  }

  /** Fills a rectangle between two places on the category axis and two values. */
  void block(Axes axes, double from, double to, double low, double high, Color colour) {
    if (sideways) {
      axes.rectangle(low, from, high, to, colour);
    } else {
      axes.rectangle(from, low, to, high, colour);
    }
  }

  void stroke(Axes axes, double from, double to, double low, double high, double width) {
    double[] across = {from, to};
    double[] along = {low, high};
    axes.line(sideways ? along : across, sideways ? across : along, new Stroke(Palette.INK, width));
  }

  /** A line between two values, with a cap at the second. */
  void whisker(Axes axes, double centre, double cap, double from, double to) {
    stroke(axes, centre, centre, from, to, 1.2);
    stroke(axes, centre - cap, centre + cap, to, to, 1.2);
  }
}
