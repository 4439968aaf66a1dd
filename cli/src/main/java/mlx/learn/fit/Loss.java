package mlx.learn.fit;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.learn.data.TrainingSet;
import mlx.metric.Metric;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Outcome;
import mlx.runtime.scorer.Link;

/**
 * What a regression minimises.
 *
 * @param parameter the quantile that a robust loss starts from, or the power of the mean to which
 *     the variance is proportional
 */
public record Loss(Family family, double parameter) implements Serializable {
  /** The names that {@code --loss} takes. */
  public enum Family {
    SQUARED,
    ABSOLUTE,
    HUBER,
    POISSON,
    GAMMA,
    TWEEDIE,
    QUANTILE
  }

  public static final Loss SQUARED = new Loss(Family.SQUARED, 0);

  private static final Pattern WITH_PARAMETER =
      Pattern.compile("(tweedie):(1\\.\\d*[1-9]\\d*)|(quantile):(0?\\.\\d*[1-9]\\d*)");

  /** The loss that these words name, if any. */
  public static Optional<Loss> parse(String words) {
    Matcher match = WITH_PARAMETER.matcher(words);
    if (match.matches()) {
      return Optional.of(
          match.group(1) != null
              ? new Loss(Family.TWEEDIE, Double.parseDouble(match.group(2)))
              : new Loss(Family.QUANTILE, Double.parseDouble(match.group(4))));
    }
    return Optional.ofNullable(
        switch (words) {
          case "squared" -> SQUARED;
          case "absolute" -> new Loss(Family.ABSOLUTE, 0.5);
          case "huber" -> new Loss(Family.HUBER, 0.5);
          case "poisson" -> new Loss(Family.POISSON, 1);
          case "gamma" -> new Loss(Family.GAMMA, 2);
          case "tweedie" -> new Loss(Family.TWEEDIE, 1.5);
          default -> null;
        });
  }

  /** The loss that the settings name; the squared error if they name none. */
  public static Loss of(Hyperparameters settings) {
    return settings.has(Hyperparameter.LOSS)
        ? parse(settings.text(Hyperparameter.LOSS)).orElseThrow()
        : SQUARED;
  }

  /** Whether the model's sum is the logarithm of its estimate. */
  public boolean hasLogLink() {
    return family == Family.POISSON || family == Family.GAMMA || family == Family.TWEEDIE;
  }

  /** Whether it grows only in proportion to a large error, and so estimates no mean. */
  public boolean isRobust() {
    return family == Family.ABSOLUTE || family == Family.HUBER || family == Family.QUANTILE;
  }

  /** The link of a model that adds up log odds, or minimises this. */
  public Link link(Outcome outcome) {
    if (outcome.width() == 1) {
      return hasLogLink() ? Link.LOG : Link.IDENTITY;
    }
    return outcome.twoClasses() ? Link.LOGIT : Link.SOFTMAX;
  }

  /** The metric that this loss makes best. */
  public Metric metric(Outcome outcome) {
    return Metric.defaultFor(outcome, toString());
  }

  /** Refuses a target that the loss is not defined for, by its first such row. */
  public void requireDomain(TrainingSet data) {
    double least = family == Family.GAMMA ? Double.MIN_VALUE : 0;
    if (hasLogLink() && data.moments().label().min() < least) {
      long row = data.first((block, r) -> block.labels()[r] < least);
      throw MlxException.badData(
          "row %d: the target '%s' is %s, which --loss %s cannot take"
              .formatted(
                  row, data.outcome().target(), least > 0 ? "not above 0" : "negative", this),
          "Drop such rows with mlx recode --where, or use --loss "
              + (data.moments().label().min() == 0 ? "tweedie, which takes zeros." : "squared."));
    }
  }

  @Override
  public String toString() {
    String name = family.name().toLowerCase(Locale.ROOT);
    return family == Family.TWEEDIE || family == Family.QUANTILE
        ? name + ":" + BigDecimal.valueOf(parameter).toPlainString()
        : name;
  }
}
