package mlx.metric;

import java.io.Serializable;

/** A number of rows, and of the positives among them. */
record ClassTotals(long rows, double hits) implements Serializable {
  static final ClassTotals NONE = new ClassTotals(0, 0);

  ClassTotals plus(ClassTotals other) {
    return new ClassTotals(rows + other.rows, hits + other.hits);
  }

  ClassTotals minus(ClassTotals other) {
    return new ClassTotals(rows - other.rows, hits - other.hits);
  }

  double misses() {
    return rows - hits;
  }

  /** The point at which {@code called} of these rows are called positive. */
  OperatingPoint point(double threshold, ClassTotals called) {
    ClassTotals rest = minus(called);
    return new OperatingPoint(
        threshold,
        (long) called.hits,
        (long) called.misses(),
        (long) rest.hits,
        (long) rest.misses());
  }
}
