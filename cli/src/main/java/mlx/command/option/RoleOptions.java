package mlx.command.option;

import java.util.ArrayList;
import java.util.List;
import mlx.learn.data.LearningProblem;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What train is to predict, and from what. */
public final class RoleOptions {
  @Option(
      names = {"-t", "--target"},
      paramLabel = "COL",
      description = "The column to predict.")
  @Nullable String target;

  @Option(
      names = "--features",
      paramLabel = "COLS",
      description =
          "Learn from these (default: all but identifiers, free text, constants and leaks).")
  List<String> features = new ArrayList<>();

  @Option(names = "--exclude", paramLabel = "COLS", description = "Do not learn from these.")
  List<String> exclude = new ArrayList<>();

  @Option(
      names = "--formula",
      paramLabel = "FORMULA",
      description = "The target and features as in R: 'y ~ a + b + a:b'.")
  @Nullable String formula;

  @Option(
      names = "--task",
      paramLabel = "TASK",
      description = "One of ${COMPLETION-CANDIDATES} (default: by the target's values).")
  @Nullable Task task;

  @Option(
      names = "--positive",
      paramLabel = "LABEL",
      description = "The positive class (default: 1, true or yes; else the rarer).")
  @Nullable String positive;

  @Option(
      names = "--threshold",
      paramLabel = "P",
      converter = Probability.class,
      description = "A score at or above this is positive (default: 0.5).")
  @Nullable Double threshold;

  @Option(names = "--weight", paramLabel = "COL", description = "How much each row counts.")
  @Nullable String weight;

  public LearningProblem.Roles roles() {
    return new LearningProblem.Roles(target, formula, features, exclude, weight);
  }

  public LearningProblem.Aim aim() {
    return new LearningProblem.Aim(task, positive, threshold);
  }
}
