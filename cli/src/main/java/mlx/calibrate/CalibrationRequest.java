package mlx.calibrate;

import mlx.assess.ThresholdRule;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;

/**
 * What the user asked of {@code calibrate}.
 *
 * @param threshold one to store as it is
 * @param rule by which to choose one instead, if it has a {@code best}
 * @param weight the column of the rows' weights
 */
public record CalibrationRequest(
    CalibrationMethod method,
    @Nullable Double threshold,
    ThresholdRule rule,
    @Nullable String weight) {
  /** Refuses options that conflict, or that mean nothing for this target. */
  public void check(Outcome outcome) {
    if (threshold != null && rule.best() != null) {
      throw MlxException.usage(
          "--threshold and --best both set the threshold", "Give one of them.");
    } else if (rule.where() != null && rule.best() == null) {
      throw MlxException.usage(
          "--where limits the choice that --best makes", "Add --best, as in --best recall.");
    } else if ((threshold != null || rule.best() != null) && !outcome.twoClasses()) {
      throw MlxException.usage(
          "a threshold needs a target with two classes, and '" + outcome.target() + "' is not one",
          "Leave out --threshold and --best.");
    } else if (outcome.task() == Task.REGRESS
        && method != CalibrationMethod.AUTO
        && method != CalibrationMethod.NONE) {
      throw MlxException.usage(
          "--method "
              + method
              + " calibrates probabilities, and '"
              + outcome.target()
              + "' is a number",
          "Leave it out to learn intervals.");
    } else if (outcome.task() == Task.REGRESS && weight != null) {
      throw MlxException.usage(
          "--weight is for classes, and '" + outcome.target() + "' is a number",
          "Leave it out: an interval's level is a share of rows.");
    }
  }
}
