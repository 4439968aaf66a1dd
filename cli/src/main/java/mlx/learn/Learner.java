package mlx.learn;

import java.util.Set;
import java.util.function.Supplier;
import mlx.core.Outcome;
import mlx.core.Task;
import mlx.model.Scorer;

/** A way of fitting a scorer. A learner holds no state, and its result is a value. */
interface Learner {
  /**
   * What a fit gave.
   *
   * @param settings those that were used, defaults included
   * @param importance a measure for each feature slot, worked out only if it is wanted
   */
  record Fit(Scorer scorer, Settings settings, Supplier<double[]> importance) {}

  /** The name after {@code --learner}. */
  String name();

  /** The options that it takes. */
  Set<Setting> settings();

  boolean handles(Task task);

  /** Refuses, before any training, options that cannot go together for this outcome. */
  default void check(Settings settings, Outcome outcome) {}

  Fit fit(TrainingSet data, Settings given, Run run);
}
