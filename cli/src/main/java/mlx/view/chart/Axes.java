package mlx.view.chart;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.util.List;
import mlx.view.chart.Canvas.Anchor;
import mlx.view.chart.Ticks.Tick;

/** A panel's axes, and the area inside them. Levels on the y axis run downwards, as one reads. */
record Axes(Area area, AxisScale x, AxisScale y) {
  /** The widest that a level's name may be beside the y axis, before it wraps. */
  static final double NAME_WIDTH = 450;

  /** The longest that a level's name may be when it is slanted under the x axis. */
  static final double SLANTED_WIDTH = 220;

  private static final double GAP = 7;
  private static final double SINE = Math.sqrt(0.5);

  /** Fits the axes' labels into the cell, and draws them and the grid. */
  static Axes draw(Canvas canvas, Area cell, AxisScale x, AxisScale y) {
    double names = Math.min(NAME_WIDTH, AxisScale.widest(y.ticks(cell.height() - 30, false)));
    double left = names + GAP + 2;
    boolean slanted = x.hasLevels() && !fitLevel(x.levels(), cell.width() - left);
    double right = x.hasLevels() ? 2 : AxisScale.widest(x.ticks(cell.width() - left, true)) / 2;
    double bottom = Type.LABEL.height() + GAP;
    if (slanted) {
      double slot = (cell.width() - left) / x.levels().size();
      for (int i = 0; i < x.levels().size(); i++) {
        double reach = Type.LABEL.width(Type.LABEL.fit(x.levels().get(i), SLANTED_WIDTH)) * SINE;
        left = Math.max(left, reach - (i + 0.5) * slot * 0.8 + GAP);
        bottom = Math.max(bottom, reach + 2 * GAP + 2);
      }
    }
    Axes frame = new Axes(cell.inset(left, 6, right, bottom), x, y);
    frame.drawY(canvas, y.ticks(cell.height() - 30, false));
    frame.drawX(canvas, slanted);
    return frame;
  }

  /** Whether these names can stand level, side by side, in this width. */
  static boolean fitLevel(List<String> names, double width) {
    return (Type.LABEL.widest(names) + 6) * names.size() <= width;
  }

  private void drawY(Canvas canvas, List<Tick> ticks) {
    int lines = (int) Math.min(3, area.height() / Math.max(1, ticks.size()) / Type.LABEL.height());
    for (Tick tick : ticks) {
      double at = pixelY(tick.value());
      List<String> label = Type.LABEL.wrap(tick.label(), NAME_WIDTH, lines);
      canvas.text(label, area.left() - GAP, at, Type.LABEL.at(Anchor.END));
    }
    for (Tick tick : y.hasLevels() ? List.<Tick>of() : ticks) {
      double at = pixelY(tick.value());
      rule(canvas, Palette.GRID, new Line2D.Double(area.left(), at, area.right(), at));
    }
  }

  private void drawX(Canvas canvas, boolean slanted) {
    List<Tick> ticks = x.ticks(area.width(), true);
    for (Tick tick : ticks) {
      double at = pixelX(tick.value());
      if (slanted) {
        String label = Type.LABEL.fit(tick.label(), SLANTED_WIDTH);
        canvas.text(label, at + 2, area.bottom() + GAP + 2, Type.LABEL.at(Anchor.END).turned(45));
      } else {
        String label = Type.LABEL.fit(tick.label(), area.width());
        canvas.text(label, at, area.bottom() + 2 * GAP, Type.LABEL.at(Anchor.MIDDLE));
      }
    }
    for (Tick tick : x.hasLevels() ? List.<Tick>of() : ticks) {
      double at = pixelX(tick.value());
      rule(canvas, Palette.GRID, new Line2D.Double(at, area.top(), at, area.bottom()));
    }
  }

  static void rule(Canvas canvas, Color colour, Line2D line) {
    Graphics2D graphics = canvas.graphics();
    graphics.setColor(colour);
    graphics.setStroke(new BasicStroke(1));
    graphics.draw(line);
  }

  /** From 0 at the left edge to 1 at the right. */
  double shareX(double value) {
    return x.range().share(value);
  }

  /** From 0 at the bottom edge to 1 at the top. */
  double shareY(double value) {
    return y.hasLevels() ? 1 - y.range().share(value) : y.range().share(value);
  }

  double pixelX(double value) {
    return area.left() + shareX(value) * area.width();
  }

  double pixelY(double value) {
    return area.bottom() - shareY(value) * area.height();
  }
}
