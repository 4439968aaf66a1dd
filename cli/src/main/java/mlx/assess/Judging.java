package mlx.assess;

import java.math.BigDecimal;
import java.util.List;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about how to judge predictions; null leaves a choice to the input.
 *
 * @param target the column of true values
 * @param scores columns of another tool's scores
 * @param by an expression that groups the rows
 * @param anyPositive whether a positive class may be one of many, judged against the rest
 */
public record Judging(
    @Nullable String target,
    List<String> scores,
    @Nullable Task task,
    @Nullable String positive,
    @Nullable Double threshold,
    @Nullable String by,
    boolean anyPositive,
    Measuring measuring) {

  /** The outcome with the user's positive class and threshold. */
  Outcome adjust(Outcome given) {
    Outcome outcome = given;
    if (positive != null && (given.twoClasses() || !anyPositive)) {
      outcome = given.withPositive(positive);
      if (outcome.positiveIndex() != given.positiveIndex()) {
        // The complement keeps the model's decisions; in decimal, so that 0.7 turns into 0.3.
        outcome =
            outcome.withThreshold(
                BigDecimal.ONE.subtract(BigDecimal.valueOf(given.threshold())).doubleValue());
      }
    }
    if (threshold != null && !given.twoClasses()) {
      throw MlxException.usage(
          "--threshold needs a target with two classes, and '" + given.target() + "' is not one",
          "Leave the option out.");
    }
    return threshold == null ? outcome : outcome.withThreshold(threshold);
  }
}
