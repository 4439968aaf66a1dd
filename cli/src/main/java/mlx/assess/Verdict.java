package mlx.assess;

import mlx.metric.Comparison;
import org.jspecify.annotations.Nullable;

/**
 * Whether a change of model may go ahead, and why.
 *
 * @param comparison null where the models were not scored
 */
record Verdict(boolean passed, String reason, @Nullable Comparison comparison) {
  static Verdict refused(String reason) {
    return new Verdict(false, reason, null);
  }
}
