package mlx.chart;

/** The span of some finite numbers. */
public record Range(double min, double max) {
  public static final Range EMPTY = new Range(Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

  public static Range of(double... values) {
    return EMPTY.with(values);
  }

  /** This range, widened to hold each value that is finite. */
  public Range with(double... values) {
    double low = min;
    double high = max;
    for (double value : values) {
      if (Double.isFinite(value)) {
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
    }
    return new Range(low, high);
  }

  public Range union(Range other) {
    return with(other.min, other.max);
  }

  public double span() {
    return max - min;
  }

  /** A range with a length, which an axis needs even for one value or none. */
  public Range opened() {
    if (min > max || (min == 0 && max == 0)) {
      return new Range(0, 1);
    }
    double size = Math.max(Math.abs(min), Math.abs(max));
    return span() > size * 1e-13 ? this : new Range(min - size / 10, max + size / 10);
  }

  /** Where the value lies, from 0 at the minimum to 1 at the maximum. */
  public double share(double value) {
    return (value - min) / span();
  }

  /** The least of 1, 2 and 5 times a power of ten that cuts the range into so many parts. */
  public double roundStep(int parts) {
    double rough = opened().span() / Math.max(1, parts);
    double power = Math.pow(10, Math.floor(Math.log10(rough)));
    double leading = rough / power - 1e-9;
    return power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
  }
}
