package mlx.stats;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Optional;

/**
 * A sum without rounding error, so that neither the order of rows nor their partitioning can change
 * it. It is held as doubles that do not overlap (Shewchuk, "Adaptive precision floating-point
 * arithmetic", 1997).
 */
public final class ExactSum implements Serializable {
  /** Larger terms could overflow on the way, and are summed in the ordinary way. */
  private static final double HUGE = 0x1p960;

  private double[] parts = new double[4];
  private int used;
  private double huge;

  public void add(double term) {
    if (!(Math.abs(term) < HUGE)) {
      huge += term;
      return;
    }
    double carry = term;
    int kept = 0;
    for (int i = 0; i < used; i++) {
      double sum = carry + parts[i];
      double fromPart = sum - carry;
      double error = (carry - (sum - fromPart)) + (parts[i] - fromPart);
      if (error != 0) {
        parts[kept++] = error;
      }
      carry = sum;
    }
    if (kept == parts.length) {
      parts = Arrays.copyOf(parts, 2 * kept);
    }
    parts[kept] = carry;
    used = kept + 1;
  }

  void addSquare(double value) {
    double square = value * value;
    add(square);
    double error = Math.fma(value, value, -square);
    if (error != 0 && Double.isFinite(square)) {
      add(error);
    }
  }

  void addAll(ExactSum other) {
    for (int i = 0; i < other.used; i++) {
      add(other.parts[i]);
    }
    huge += other.huge;
  }

  /** The sum, unless it is infinite or undefined. */
  Optional<BigDecimal> exact() {
    return Double.isFinite(huge)
        ? Optional.of(
            Arrays.stream(parts, 0, used)
                .mapToObj(BigDecimal::new)
                .reduce(new BigDecimal(huge), BigDecimal::add))
        : Optional.empty();
  }

  /** The nearest double to the sum over {@code divisor}. */
  public double over(long divisor) {
    return exact().map(sum -> quotient(sum, BigDecimal.valueOf(divisor))).orElse(huge);
  }

  static double quotient(BigDecimal dividend, BigDecimal divisor) {
    return dividend.divide(divisor, MathContext.DECIMAL128).doubleValue();
  }
}
