package mlx.metric;

import java.io.Serializable;

/** A number of rows, and of the positives among them. */
record Totals(long rows, double hits) implements Serializable {
  static final Totals NONE = new Totals(0, 0);

  Totals plus(Totals other) {
    return new Totals(rows + other.rows, hits + other.hits);
  }

  Totals minus(Totals other) {
    return new Totals(rows - other.rows, hits - other.hits);
  }

  double misses() {
    return rows - hits;
  }

  /** The point at which {@code called} of these rows are called positive. */
  Point point(double threshold, Totals called) {
    Totals rest = minus(called);
    return new Point(
        threshold,
        (long) called.hits,
        (long) called.misses(),
        (long) rest.hits,
        (long) rest.misses());
  }
}
