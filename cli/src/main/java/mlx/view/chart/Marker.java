package mlx.view.chart;

import java.awt.Shape;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Path2D;

/** The shape of a series' points, which tells series apart where colour does not. */
enum Marker {
  CIRCLE,
  TRIANGLE_UP,
  SQUARE,
  DIAMOND,
  TRIANGLE_DOWN;

  static Marker of(int series) {
    return values()[series % values().length];
  }

  /** The shape around a point. A triangle is shifted towards its tip, to look centred. */
  Shape at(double x, double y, double size) {
    double r = size / 2;
    double d = 1.3 * r;
    return switch (this) {
      case CIRCLE -> new Ellipse2D.Double(x - r, y - r, size, size);
      case TRIANGLE_UP -> polygon(x, y - 1, -r, r, r, r, 0, -r);
      case SQUARE -> polygon(x, y, -r, -r, r, -r, r, r, -r, r);
      case DIAMOND -> polygon(x, y, -d, 0, 0, -d, d, 0, 0, d);
      case TRIANGLE_DOWN -> polygon(x, y + 1, -r, -r, r, -r, 0, r);
    };
  }

  private static Shape polygon(double x, double y, double... offsets) {
    Path2D path = new Path2D.Double();
    path.moveTo(x + offsets[0], y + offsets[1]);
    for (int i = 2; i < offsets.length; i += 2) {
      path.lineTo(x + offsets[i], y + offsets[i + 1]);
    }
    return path;
  }
}
