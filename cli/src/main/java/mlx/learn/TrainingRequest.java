package mlx.learn;

import java.util.List;
import mlx.learn.fit.Settings;
import mlx.metric.Metric;
import mlx.runtime.feature.TargetTransform;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;

/** Everything that {@code train} was asked for. */
public record TrainingRequest(
    Roles roles,
    Aim aim,
    String learner,
    Settings settings,
    Search search,
    Refinements refinements,
    long seed) {
  /** Which column does what. Either the target or the formula is given; the lists are COLS. */
  public record Roles(
      @Nullable String target,
      @Nullable String formula,
      List<String> features,
      List<String> exclude,
      @Nullable String weight) {}

  /** What overrides the reading of the target. */
  public record Aim(@Nullable Task task, @Nullable String positive, @Nullable Double threshold) {}

  /**
   * How settings are compared.
   *
   * @param grid each as {@code NAME=V1,V2}
   * @param validate the share of rows to score on, instead of folds
   */
  public record Search(
      List<String> grid,
      @Nullable Integer folds,
      @Nullable Double validate,
      @Nullable Metric metric,
      java.time.@Nullable Duration budget) {}

  /**
   * What is done around any learner.
   *
   * @param select how many of the most important columns to refit on
   */
  public record Refinements(TargetTransform transform, boolean balance, @Nullable Integer select) {}
}
