package mlx.runtime.step;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * One thing that was done to a table, with all that it learned. The components of each record are
 * its stored form, under the name that {@code Steps} registers.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "step")
public interface Step {
  /** What the step did, as a sentence without its full stop. */
  String describe();

  /** The arguments after {@code mlx} that would learn the step again, without input or output. */
  List<String> command();

  /** How it computes columns. All its rules read the table as it was before the step. */
  default List<? extends Rule> rules() {
    return List.of();
  }

  /** The step with only some of its rules, of which at least one is needed. */
  default Step only(Predicate<Rule> needed) {
    return this;
  }

  /** Renames or removes columns, once the rules have written theirs. May change its argument. */
  default <T> Map<String, T> arrange(Map<String, T> columns) {
    return columns;
  }

  /** Whether other rows would have made it a different step. */
  default boolean learned() {
    return false;
  }
}
