package mlx.learn;

import java.util.List;
import mlx.learn.data.Formula;
import mlx.learn.data.LearningProblem;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Learner;
import mlx.learn.tune.GridSearch;
import mlx.learn.tune.SearchPlan;
import mlx.metric.Metric;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.TargetTransform;
import mlx.runtime.feature.Task;

/**
 * Refuses requests that cannot be met, before any training and where possible before any reading.
 */
public final class RequestCheck {
  private RequestCheck() {}

  /** What can be told from the command line alone. */
  public static void check(TrainingRequest request) {
    LearningProblem.Roles roles = request.roles();
    SearchPlan search = request.search();
    require(
        roles.target() != null || roles.formula() != null,
        "no target",
        "Give --target COL, or --formula 'y ~ a + b'.");
    require(
        roles.formula() == null || (roles.target() == null && roles.features().isEmpty()),
        "--formula already names the target and the features",
        "Leave out --target and --features.");
    String formula = roles.formula();
    if (formula != null) {
      Formula.parse(formula, List.of());
    }
    Integer folds = search.folds();
    Double share = search.validate();
    Integer select = request.refinements().select();
    require(
        folds == null || share == null,
        "--folds and --validate are two ways to validate",
        "Give one of them.");
    require(
        folds == null || folds >= 2,
        "--folds must be 2 or more",
        "For one validation part, use --validate SHARE.");
    require(
        share == null || (share > 0 && share < 1),
        "--validate must be a share between 0 and 1",
        "Try --validate 0.2.");
    require(
        select == null || select >= 1,
        "--select must be 1 or more",
        "Give the number of columns to keep.");
    List<Hyperparameters> grid = GridSearch.grid(request.settings(), search.grid());
    if (request.learner().equals(Learners.AUTO)) {
      require(
          grid.get(0).given().isEmpty(),
          "auto chooses its own settings, so it cannot take "
              + Words.list(grid.get(0).given().stream().map(setting -> "--" + setting).toList()),
          "Name a learner, or leave that out.");
      return;
    }
    Learner learner = Learners.named(request.learner());
    require(
        search.budget() == null,
        learner.name() + " cannot take --budget",
        "It is for --learner auto.");
    for (Hyperparameter setting : grid.get(0).given()) {
      require(
          learner.settings().contains(setting),
          learner.name() + " cannot take --" + setting,
          "It is for --learner " + String.join(" or ", Learners.namesTaking(setting)) + ".");
    }
    require(
        search.metric() == null || validates(request),
        "--metric has nothing to judge",
        "Add --folds, --validate or --tune.");
  }

  /** Whether the request asks for scores on rows that are held back. */
  public static boolean validates(TrainingRequest request) {
    SearchPlan search = request.search();
    return request.learner().equals(Learners.AUTO)
        || search.folds() != null
        || search.validate() != null
        || !search.grid().isEmpty()
        || request.settings().is(Hyperparameter.PENALTY, Hyperparameter.SEARCH);
  }

  /** What depends on the target. */
  static void check(TrainingRequest request, Outcome outcome) {
    boolean regress = outcome.task() == Task.REGRESS;
    String target =
        "'"
            + outcome.target()
            + "' "
            + (regress ? "is a number" : "has " + Words.count(outcome.width(), "class"));
    require(
        !regress || !request.refinements().balance(),
        "--balance is for classes, and " + target,
        "Leave it out, or add --task classify.");
    require(
        regress || request.refinements().transform() == TargetTransform.NONE,
        "--target-transform is for regression, and " + target,
        "Leave it out, or add --task regress.");
    Metric metric = request.search().metric();
    if (metric != null) {
      metric.requireFor(outcome);
    }
    if (!request.learner().equals(Learners.AUTO)) {
      Learner learner = Learners.named(request.learner());
      require(
          learner.handles(outcome.task()),
          learner.name() + " cannot " + outcome.task() + ", and " + target,
          "Use --learner "
              + String.join(", ", Learners.namesFor(outcome.task()))
              + "; or add --task "
              + (regress ? Task.CLASSIFY : Task.REGRESS)
              + ".");
      GridSearch.grid(request.settings(), request.search().grid())
          .forEach(settings -> learner.check(settings, outcome));
    }
  }

  private static void require(boolean holds, String problem, String remedy) {
    if (!holds) {
      throw MlxException.usage(problem, remedy);
    }
  }
}
