package mlx.view.chart;

import java.util.List;
import mlx.chart.Chart;
import mlx.core.Notes;
import mlx.view.chart.Canvas.Anchor;

/** Lays a chart out: its title and notes, a grid of panels, the axes' names and the key. */
final class Page {
  private static final double MARGIN = 20;
  private static final double GAP = 16;
  private static final double AXIS_NAME = 26;

  private final Chart chart;
  private final Painter painter;
  private final Key key;
  private final String below;
  private final String beside;
  private final Size panel;
  private final int columns;
  private final double heading;
  private final Size size;

  /** A page of at least this size, which grows as much as its labels need. */
  Page(Chart chart, Size least, Notes notes) {
    this.chart = chart;
    painter = Painter.of(chart, notes);
    key = painter.key();
    below = painter.sideways() ? chart.titles().y() : chart.titles().x();
    beside = painter.sideways() ? chart.titles().x() : chart.titles().y();
    panel = painter.panelSize();
    columns = columns(least);
    double width = Math.max(least.width(), columns * (panel.width() + GAP) + besides());
    double cell = (width - besides()) / columns - GAP;
    int lines = 0;
    for (Chart.Panel one : chart.panels()) {
      lines = Math.max(lines, one.title().isEmpty() ? 0 : heading(one, cell).size());
    }
    heading = lines == 0 ? 0 : lines * Type.HEADING.height() + 4;
    double body = Math.max(key.size().height(), rows() * (panel.height() + heading + GAP));
    double inProportion = least.height() * width / least.width();
    size = new Size(width, Math.max(inProportion, top(width) + body + AXIS_NAME + MARGIN));
  }

  Size size() {
    return size;
  }

  /** The grid that needs the least shrinking to fit the page, which is seldom a ragged one. */
  private int columns(Size page) {
    int count = chart.panels().size();
    int best = 1;
    double least = Double.POSITIVE_INFINITY;
    for (int tried = 1; tried <= count; tried++) {
      int rows = (count + tried - 1) / tried;
      double wide = tried * (panel.width() + GAP) / (page.width() - MARGIN - besides() / 2);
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
    return MARGIN + (beside.isEmpty() ? 0 : AXIS_NAME);
  }

  private double right() {
    return MARGIN + key.size().width();
  }

  private double besides() {
    return left() + right();
  }

  private List<String> title(double width) {
    String title = chart.titles().main();
    return title.isEmpty() ? List.of() : Type.TITLE.wrap(title, width - 2 * MARGIN, 3);
  }

  private List<String> notes(double width) {
    String notes = String.join("; ", chart.notes());
    return notes.isEmpty() ? List.of() : Type.LABEL.wrap(notes, width - 2 * MARGIN, 3);
  }

  private static List<String> heading(Chart.Panel panel, double width) {
    return Type.HEADING.wrap(panel.title(), width, 3);
  }

  private double top(double width) {
    return MARGIN
        + title(width).size() * Type.TITLE.height()
        + notes(width).size() * Type.LABEL.height()
        + GAP;
  }

  /** Draws on a canvas that is no smaller than {@link #size}. */
  void paint(Canvas canvas, Size whole) {
    List<String> title = title(whole.width());
    List<String> notes = notes(whole.width());
    double under = MARGIN + title.size() * Type.TITLE.height();
    canvas.text(title, MARGIN, (MARGIN + under) / 2 - 3, Type.TITLE.at(Anchor.START));
    double middle = under + notes.size() * Type.LABEL.height() / 2;
    canvas.text(notes, MARGIN, middle, Type.LABEL.at(Anchor.START).in(Palette.GUIDE.darker()));
    Area page = new Area(0, 0, whole.width(), whole.height());
    Area body = page.inset(left(), top(whole.width()), right(), below.isEmpty() ? 0 : AXIS_NAME);
    panels(canvas, body);
    Canvas.Pen pen = Type.AXIS.at(Anchor.MIDDLE);
    if (!below.isEmpty()) {
      canvas.text(Type.AXIS.fit(below, body.width()), body.centreX(), body.bottom() + 2, pen);
    }
    if (!beside.isEmpty()) {
      String name = Type.AXIS.fit(beside, body.height());
      canvas.text(name, MARGIN + Type.AXIS.height() / 2, body.centreY() - GAP, pen.turned(90));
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
        canvas.text(lines, cell.centreX(), top + heading / 2 - 2, Type.HEADING.at(Anchor.MIDDLE));
      }
      painter.paint(canvas, cell.inset(0, heading, 0, 0), i);
    }
  }
}
