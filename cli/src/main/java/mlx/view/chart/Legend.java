package mlx.view.chart;

import java.awt.Color;
import java.awt.geom.Line2D;
import java.util.List;
import mlx.chart.Plot.Mark;
import mlx.view.chart.Canvas.Anchor;
import mlx.view.chart.Canvas.Stroke;

/** A list of series, each with a sample of how it is drawn. */
final class Legend implements ColourKey {
  private static final double TEXT_WIDTH = 230;
  private static final double SAMPLE_WIDTH = 28;

  /** A series; an area stands for any filled shape. */
  record Item(String name, Mark mark) {}

  private final List<String> title;
  private final List<Item> entries;
  private final Palette palette;

  Legend(String title, List<Item> entries, Palette palette) {
    this.entries = entries.stream().filter(entry -> !entry.name().isEmpty()).toList();
    this.title = title.isEmpty() ? List.of() : FontStyle.HEADING.wrap(title, TEXT_WIDTH, 3);
    this.palette = palette;
  }

  /** A legend of filled shapes, one for each colour. */
  static Legend of(String title, Palette palette) {
    return new Legend(
        title, palette.names().stream().map(name -> new Item(name, Mark.AREA)).toList(), palette);
  }

  private static List<String> lines(Item entry) {
    return FontStyle.LABEL.wrap(entry.name(), TEXT_WIDTH, 3);
  }

  private static double height(List<String> lines) {
    return lines.isEmpty() ? 0 : lines.size() * FontStyle.LABEL.height() + 5;
  }

  @Override
  public ImageSize size() {
    if (entries.isEmpty()) {
      return new ImageSize(0, 0);
    }
    double width = FontStyle.HEADING.widest(title);
    double height = height(title);
    for (Item entry : entries) {
      width = Math.max(width, SAMPLE_WIDTH + FontStyle.LABEL.widest(lines(entry)));
      height += height(lines(entry));
    }
    return new ImageSize(width, height);
  }

  @Override
  public void paint(Canvas canvas, Area area) {
    if (entries.isEmpty()) {
      return;
    }
    double top = area.top();
    canvas.text(title, area.left(), top + height(title) / 2, FontStyle.HEADING.at(Anchor.START));
    top += height(title);
    for (Item entry : entries) {
      List<String> lines = lines(entry);
      double middle = top + height(lines) / 2;
      sample(canvas, entry, area.left(), middle);
      canvas.text(lines, area.left() + SAMPLE_WIDTH, middle, FontStyle.LABEL.at(Anchor.START));
      top += height(lines);
    }
  }

  private void sample(Canvas canvas, Item entry, double left, double middle) {
    Mark mark = entry.mark();
    Color colour = palette.of(entry.name());
    if (mark == Mark.AREA) {
      canvas.fill(Marker.SQUARE.at(left + 11, middle, 14), colour);
    } else if (mark != Mark.POINTS) {
      Stroke stroke = mark == Mark.GUIDE ? Stroke.GUIDE : new Stroke(colour, 2.5);
      canvas.draw(new Line2D.Double(left + 1, middle, left + 21, middle), stroke);
    }
    if (mark == Mark.POINTS || mark == Mark.LINE_AND_POINTS) {
      canvas.fill(Marker.of(palette.indexOf(entry.name())).at(left + 11, middle, 9), colour);
    }
  }
}
