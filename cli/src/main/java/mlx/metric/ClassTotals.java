package mlx.metric;

import java.io.Serializable;

/** The weight of some rows, and of the positives among them. */
record ClassTotals(double rows, double hits) implements Serializable {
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
    // Fractional weights can leave a rounding error below 0.
    return new OperatingPoint(
        threshold,
        called.hits,
        Math.max(0, called.misses()),
        Math.max(0, rest.hits),
        Math.max(0, rest.misses()));
  }
}
