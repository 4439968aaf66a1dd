package mlx.metric;

import java.io.Serializable;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.distribution.TDistribution;
import org.jspecify.annotations.Nullable;

/** A metric with its 95% interval. NaN stands for whatever is undefined. */
public record Estimate(double value, double low, double high) implements Serializable {
  public static final Estimate UNDEFINED = alone(Double.NaN);

  static final double Z = 1.959963984540054;

  /** The value, or null in place of NaN and infinity, as tables and JSON want it. */
  public static @Nullable Double orNull(double value) {
    return Double.isFinite(value) ? value : null;
  }

  /** A number of rows as a cell, which is whole unless weights made it otherwise. */
  public static Number count(double rows) {
    return rows == (long) rows ? (Number) (long) rows : (Number) rows;
  }

  /** A metric that has no interval. */
  static Estimate alone(double value) {
    return new Estimate(value, Double.NaN, Double.NaN);
  }

  static Estimate normal(double value, double standardError) {
    return new Estimate(value, value - Z * standardError, value + Z * standardError);
  }

  /** Student's interval, for a standard error that was estimated from {@code count} values. */
  static Estimate student(double value, double standardError, double count) {
    if (!(count >= 2)) {
      return alone(value);
    }
    double t = new TDistribution(null, count - 1.0).inverseCumulativeProbability(0.975);
    return new Estimate(value, value - t * standardError, value + t * standardError);
  }

  /**
   * Student's interval on the scale of logarithms, for what cannot be negative. Losses are skewed,
   * so it holds the truth more often than the plain interval, which one large loss drags below 0.
   */
  static Estimate positive(double value, double standardError, double count) {
    return student(0, value == 0 ? 0 : standardError / value, count)
        .map(log -> value * Math.exp(log));
  }

  /** The sum of the values and of the bounds, which is cautious unless they err together. */
  static Estimate sum(List<Estimate> parts) {
    return parts.stream()
        .reduce(
            new Estimate(0, 0, 0),
            (a, b) -> new Estimate(a.value + b.value, a.low + b.low, a.high + b.high));
  }

  /** Their mean, in the same way. */
  static Estimate average(List<Estimate> parts) {
    return sum(parts).map(total -> total / parts.size());
  }

  /** The estimate of a rising function of the value. */
  Estimate map(DoubleUnaryOperator rising) {
    return new Estimate(
        rising.applyAsDouble(value), rising.applyAsDouble(low), rising.applyAsDouble(high));
  }

  /** A share, with Wilson's score interval. */
  static Estimate share(double hits, double trials) {
    if (trials == 0) {
      return UNDEFINED;
    }
    double share = hits / trials;
    double middle = (hits + Z * Z / 2) / (trials + Z * Z);
    double half = Z * Math.sqrt(hits * (1 - share) + Z * Z / 4) / (trials + Z * Z);
    return new Estimate(share, hits == 0 ? 0 : middle - half, hits == trials ? 1 : middle + half);
  }

  public boolean isDefined() {
    return Double.isFinite(value);
  }

  /** The same metric, with its interval cut to the values that it can take. */
  Estimate within(double least, double most) {
    return new Estimate(value, Math.max(least, low), Math.min(most, high));
  }
}
