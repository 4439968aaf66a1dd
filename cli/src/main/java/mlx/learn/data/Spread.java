package mlx.learn.data;

import java.io.Serializable;

/** The weighted mean, variance and range of some numbers, by Welford's and Chan's updates. */
public final class Spread implements Serializable {
  private double weight;
  private double mean;
  private double squares;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private boolean flag = true;

  /** Adds a value, unless it is missing. */
  public void add(double value, double valueWeight) {
    if (!Double.isNaN(value) && valueWeight > 0) {
      weight += valueWeight;
      double distance = value - mean;
      mean += distance * (valueWeight / weight);
      squares += valueWeight * distance * (value - mean);
      min = value < min ? value : min;
      max = value > max ? value : max;
      flag &= value == 0 || value == 1;
    }
  }

  public void add(Spread other) {
    if (other.weight > 0) {
      double distance = other.mean - mean;
      double share = other.weight / (weight + other.weight);
      squares += other.squares + distance * distance * weight * share;
      mean += distance * share;
      weight += other.weight;
      min = Math.min(min, other.min);
      max = Math.max(max, other.max);
      flag &= other.flag;
    }
  }

  public double weight() {
    return weight;
  }

  public double mean() {
    return mean;
  }

  /** The population variance, or 0 for no values. */
  public double variance() {
    return max > min ? squares / weight : 0;
  }

  public double deviation() {
    return Math.sqrt(variance());
  }

  /** The standard deviation, or 1 where dividing by it would fail. */
  public double scale() {
    return variance() > 0 && Double.isFinite(variance()) ? deviation() : 1;
  }

  public double min() {
    return min;
  }

  public double max() {
    return max;
  }

  /** Whether every value is 0 or 1. */
  public boolean isFlag() {
    return flag;
  }
}
