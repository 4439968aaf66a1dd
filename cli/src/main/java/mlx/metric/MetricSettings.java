package mlx.metric;

import java.io.Serializable;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What metrics depend on beside the rows; null leaves the default.
 *
 * @param quantile the quantile that {@code pinball} judges, or else the median
 * @param power the power of {@code tweedie_deviance}, or else 1.5
 * @param relativeWeights whether even whole weights only say how much rows matter, and are not
 *     counts
 */
public record MetricSettings(
    @Nullable Double quantile, @Nullable Double power, boolean relativeWeights)
    implements Serializable {
  public static final MetricSettings DEFAULT = new MetricSettings(null, null, false);

  private static final Pattern OBJECTIVE =
      Pattern.compile("(quantile|tweedie):(\\d*\\.?\\d+(?:[eE]-?\\d+)?)");

  /** The settings that suit a member's objective, such as {@code quantile:0.9}. */
  public static MetricSettings of(String objective) {
    Matcher parts = OBJECTIVE.matcher(objective);
    if (!parts.matches()) {
      return DEFAULT;
    }
    Double value = Double.valueOf(parts.group(2));
    return parts.group(1).equals("quantile")
        ? new MetricSettings(value, null, false)
        : new MetricSettings(null, value, false);
  }

  /** These settings, with the other's where there is none. */
  public MetricSettings or(MetricSettings other) {
    return new MetricSettings(
        quantile == null ? other.quantile : quantile,
        power == null ? other.power : power,
        relativeWeights);
  }

  /** These settings, with nothing left to a default. */
  public MetricSettings settled() {
    return new MetricSettings(quantileOrMedian(), powerOrDefault(), relativeWeights);
  }

  public double quantileOrMedian() {
    return Objects.requireNonNullElse(quantile, 0.5);
  }

  public double powerOrDefault() {
    return Objects.requireNonNullElse(power, 1.5);
  }
}
