package mlx.assess;

import mlx.metric.Comparison;
import org.jspecify.annotations.Nullable;

/**
 * Whether a change of model may go ahead, and why.
 *
 * @param comparison null where the models were not scored
 */
record PromotionVerdict(boolean passed, String reason, @Nullable Comparison comparison) {
  static PromotionVerdict refused(String reason) {
    return new PromotionVerdict(false, reason, null);
  }
}
