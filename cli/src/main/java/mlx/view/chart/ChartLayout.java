package mlx.view.chart;

import java.util.List;
import mlx.chart.Chart;
import mlx.core.Notes;
import mlx.view.chart.Canvas.Anchor;

/** Lays a chart out: its title and notes, a grid of panels, the axes' names and the key. */
final class ChartLayout {
  private static final double MARGIN = 20;
  private static final double GAP = 16;
  private static final double AXIS_TITLE = 26;

  private final Chart chart;
  private final Painter painter;
  private final ColourKey key;
  private final String bottomTitle;
  private final String leftTitle;
  private final ImageSize panel;
  private final int columns;
  private final double heading;
  private final ImageSize size;

  /** A page of at least this size, which grows as much as its labels need. */
  ChartLayout(Chart chart, ImageSize least, Notes notes) {
    this.chart = chart;
    painter = Painter.of(chart, notes);
    key = painter.key();
    bottomTitle = painter.sideways() ? chart.titles().y() : chart.titles().x();
    leftTitle = painter.sideways() ? chart.titles().x() : chart.titles().y();
    panel = painter.panelSize();
    columns = columns(least);
    double width = Math.max(least.width(), columns * (panel.width() + GAP) + sideMargins());
    double cell = (width - sideMargins()) / columns - GAP;
    int lines = 0;
    for (Chart.Panel one : chart.panels()) {
      lines = Math.max(lines, one.title().isEmpty() ? 0 : heading(one, cell).size());
    }
    heading = lines == 0 ? 0 : lines * FontStyle.HEADING.height() + 4;
    double body = Math.max(key.size().height(), rows() * (panel.height() + heading + GAP));
    double inProportion = least.height() * width / least.width();
    size = new ImageSize(width, Math.max(inProportion, top(width) + body + AXIS_TITLE + MARGIN));
  }

  ImageSize size() {
    return size;
  }

  /** The grid that needs the least shrinking to fit the page, which is seldom a ragged one. */
  private int columns(ImageSize page) {
    int count = chart.panels().size();
    int best = 1;
    double least = Double.POSITIVE_INFINITY;
    for (int tried = 1; tried <= count; tried++) {
      int rows = (count + tried - 1) / tried;
      double wide = tried * (panel.width() + GAP) / (page.width() - MARGIN - sideMargins() / 2);
      double tall = rows * (panel.height() + 2 * GAP) / (page.height() - 4 * MARGIN);
      double shrinking = Math.max(wide, tall) * Math.sqrt((double) tried * rows / count);
      if (shrinking < least) {
        least = shrinking;
        best = tried;
      }
    }
    return best;
  }

  private int rows() {
    return (chart.panels().size() + columns - 1) / columns;
  }

  private double left() {
    return MARGIN + (leftTitle.isEmpty() ? 0 : AXIS_TITLE);
  }

  private double right() {
    return MARGIN + key.size().width();
  }

  private double sideMargins() {
    return left() + right();
  }

  private List<String> title(double width) {
    String title = chart.titles().main();
    return title.isEmpty() ? List.of() : FontStyle.TITLE.wrap(title, width - 2 * MARGIN, 3);
  }

  private List<String> notes(double width) {
    String notes = String.join("; ", chart.notes());
    return notes.isEmpty() ? List.of() : FontStyle.LABEL.wrap(notes, width - 2 * MARGIN, 3);
  }

  private static List<String> heading(Chart.Panel panel, double width) {
    return FontStyle.HEADING.wrap(panel.title(), width, 3);
  }

  private double top(double width) {
    return MARGIN
        + title(width).size() * FontStyle.TITLE.height()
        + notes(width).size() * FontStyle.LABEL.height()
        + GAP;
  }

  /** Draws on a canvas that is no smaller than {@link #size}. */
  void paint(Canvas canvas, ImageSize whole) {
    List<String> title = title(whole.width());
    List<String> notes = notes(whole.width());
    double under = MARGIN + title.size() * FontStyle.TITLE.height();
    canvas.text(title, MARGIN, (MARGIN + under) / 2 - 3, FontStyle.TITLE.at(Anchor.START));
    double middle = under + notes.size() * FontStyle.LABEL.height() / 2;
    canvas.text(notes, MARGIN, middle, FontStyle.LABEL.at(Anchor.START).in(Palette.GUIDE.darker()));
    Area page = new Area(0, 0, whole.width(), whole.height());
    Area body =
        page.inset(left(), top(whole.width()), right(), bottomTitle.isEmpty() ? 0 : AXIS_TITLE);
    panels(canvas, body);
    Canvas.Pen pen = FontStyle.AXIS.at(Anchor.MIDDLE);
    if (!bottomTitle.isEmpty()) {
      canvas.text(
          FontStyle.AXIS.fit(bottomTitle, body.width()), body.centreX(), body.bottom() + 2, pen);
    }
    if (!leftTitle.isEmpty()) {
      String name = FontStyle.AXIS.fit(leftTitle, body.height());
      canvas.text(name, MARGIN + FontStyle.AXIS.height() / 2, body.centreY() - GAP, pen.turned(90));
    }
    key.paint(canvas, page.inset(body.right(), body.top() + heading, MARGIN, MARGIN));
  }

  private void panels(Canvas canvas, Area body) {
    double width = body.width() / columns;
    double height = body.height() / rows();
    for (int i = 0; i < chart.panels().size(); i++) {
      int row = i / columns;
      double left = body.left() + (i % columns) * width;
      double top = body.top() + row * height;
      Area cell = new Area(left, top, left + width - GAP, top + height - GAP);
      if (heading > 0) {
        List<String> lines = heading(chart.panels().get(i), cell.width());
        canvas.text(
            lines, cell.centreX(), top + heading / 2 - 2, FontStyle.HEADING.at(Anchor.MIDDLE));
      }
      painter.paint(canvas, cell.inset(0, heading, 0, 0), i);
    }
  }
}
