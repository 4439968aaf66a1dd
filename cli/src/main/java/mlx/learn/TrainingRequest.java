package mlx.learn;

import mlx.learn.data.LearningProblem;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.tune.Refinements;
import mlx.learn.tune.SearchPlan;

/** Everything that {@code train} was asked for. */
public record TrainingRequest(
    LearningProblem.Roles roles,
    LearningProblem.Aim aim,
    String learner,
    Hyperparameters settings,
    SearchPlan search,
    Refinements refinements,
    long seed) {}
