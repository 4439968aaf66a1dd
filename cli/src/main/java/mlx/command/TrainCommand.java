package mlx.command;

import mlx.command.option.LearnerOptions;
import mlx.command.option.ModelOutput;
import mlx.command.option.RoleOptions;
import mlx.command.option.SearchOptions;
import mlx.command.option.TableInput;
import mlx.engine.Engine;
import mlx.learn.Learners;
import mlx.learn.Training;
import mlx.learn.TrainingRequest;
import mlx.learn.data.UsedColumns;
import mlx.learn.tune.Trainer;
import mlx.recipe.step.AmountColumns;
import mlx.runtime.common.Seeds;
import mlx.table.Table;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "train",
    header = "Fit a model, which keeps the table's recipe.",
    description =
        "Text columns, missing values and dates need no earlier step. Every column that is left out is named on stderr.",
    footer = {
      "mlx train titanic.csv --target Survived -o titanic.mlx",
      "mlx train titanic.csv --formula 'Survived ~ Sex * Age + C(Pclass)' --learner logistic --penalty 0 -o glm.mlx",
      "mlx train titanic.csv --target Fare --learner forest --tune depth=4,8 --folds 3 -o fare.mlx"
    })
final class TrainCommand extends Verb {
  @Mixin TableInput input;
  @Mixin RoleOptions roles;
  @Mixin LearnerOptions learner;
  @Mixin SearchOptions search;
  @Mixin ModelOutput output;

  @Option(
      names = "--seed",
      paramLabel = "N",
      order = 700,
      description = "Fixes every random choice (default: 42).")
  long seed = Seeds.DEFAULT;

  @Override
  void run(Engine engine) {
    TrainingRequest request =
        new TrainingRequest(
            roles.roles(),
            roles.aim(),
            learner.learner,
            learner.settings(),
            search.search(),
            search.refinements(),
            seed);
    Trainer trainer = Learners.trainer(request);
    output.check(engine.context(), trainer.validates());
    Table table = input.read(engine);
    UsedColumns used = UsedColumns.of(table, request.roles(), request.aim());
    Table numeric = AmountColumns.forTraining(table, used.names(), used.undecidedTarget());
    output.write(engine, Training.train(engine, numeric, request, trainer));
  }
}
