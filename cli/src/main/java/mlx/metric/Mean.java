package mlx.metric;

import java.io.Serializable;

/** The running mean of one number for each row, such as its loss. */
final class Mean implements Serializable {
  private final Sum values = new Sum();
  private final Sum squares = new Sum();
  private long count;

  void add(double value) {
    values.add(value);
    squares.add(value * value);
    count++;
  }

  void add(Mean other) {
    values.add(other.values);
    squares.add(other.squares);
    count += other.count;
  }

  long count() {
    return count;
  }

  double value() {
    return values.value() / count;
  }

  double meanSquare() {
    return squares.value() / count;
  }

  /** Whether both could be of the same values, but for rounding. */
  boolean matches(Mean other) {
    return count == other.count
        && Math.abs(value() - other.value()) <= 1e-12 * Math.sqrt(meanSquare());
  }

  /** The sample variance. */
  double variance() {
    return Math.max(0, meanSquare() - value() * value()) * count / (count - 1);
  }

  Estimate estimate() {
    return Estimate.student(value(), Math.sqrt(variance() / count), count);
  }
}
