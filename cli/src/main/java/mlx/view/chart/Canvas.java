package mlx.view.chart;

import java.awt.Color;
import java.awt.Shape;
import java.util.List;

/** A surface for shapes and for text, measured in CSS pixels from the top left. */
interface Canvas {
  /** Which part of a text lies at its position, as a share of its width. */
  enum Anchor {
    START(0),
    MIDDLE(0.5),
    END(1);

    final double share;

    Anchor(double share) {
      this.share = share;
    }
  }

  /** How a line of text is set; it turns anticlockwise about its position. */
  record Pen(FontStyle font, Anchor anchor, Color colour, int degrees) {
    Pen turned(int angle) {
      return new Pen(font, anchor, colour, angle);
    }

    Pen in(Color other) {
      return new Pen(font, anchor, other, degrees);
    }
  }

  /** How a line is drawn. Its ends and corners are round. */
  record Stroke(Color colour, double width, boolean dashed) {
    /** The length of a dash, and of the space after it. */
    static final int DASH = 5;

    static final Stroke GUIDE = new Stroke(Palette.GUIDE, 1.3, true);

    Stroke(Color colour, double width) {
      this(colour, width, false);
    }
  }

  void fill(Shape shape, Color colour);

  void draw(Shape shape, Stroke stroke);

  /** Sets one line of printable text, with the middle of its height at {@code y}. */
  void text(String text, double x, double y, Pen pen);

  /** Sets lines one under another, with the middle of them all at {@code y}. */
  default void text(List<String> lines, double x, double y, Pen pen) {
    for (int i = 0; i < lines.size(); i++) {
      text(lines.get(i), x, y + (i - (lines.size() - 1) / 2.0) * pen.font().height(), pen);
    }
  }
}
