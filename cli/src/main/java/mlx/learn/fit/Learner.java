package mlx.learn.fit;

import java.util.Set;
import java.util.function.Supplier;
import mlx.learn.data.TrainingSet;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.scorer.Scorer;

/** A way of fitting a scorer. A learner holds no state, and its result is a value. */
public interface Learner {
  /**
   * What a fit gave.
   *
   * @param settings those that were used, defaults included
   * @param importance a measure for each feature slot, worked out only if it is wanted
   */
  record Fit(Scorer scorer, Hyperparameters settings, Supplier<double[]> importance) {}

  /** The name after {@code --learner}. */
  String name();

  /** The options that it takes. */
  Set<Hyperparameter> settings();

  boolean handles(Task task);

  /** Refuses, before any training, options that cannot go together for this outcome. */
  default void check(Hyperparameters settings, Outcome outcome) {}

  Fit fit(TrainingSet data, Hyperparameters given, FitContext run);
}
