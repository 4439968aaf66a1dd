package mlx.assess;

import java.util.List;
import java.util.stream.Stream;
import mlx.metric.Comparison;
import org.jspecify.annotations.Nullable;

/**
 * Whether a change of model may go ahead, and why.
 *
 * @param comparison null where the models were not scored
 * @param warnings what makes the verdict doubtful, or the change more than it seems
 */
record PromotionVerdict(
    boolean passed, String reason, @Nullable Comparison comparison, List<String> warnings) {
  PromotionVerdict(boolean passed, String reason, @Nullable Comparison comparison) {
    this(passed, reason, comparison, List.of());
  }

  PromotionVerdict warning(List<String> more) {
    return new PromotionVerdict(
        passed, reason, comparison, Stream.concat(warnings.stream(), more.stream()).toList());
  }

  static PromotionVerdict refused(String reason) {
    return new PromotionVerdict(false, reason, null);
  }
}
