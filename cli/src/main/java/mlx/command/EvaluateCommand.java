package mlx.command;

import java.util.ArrayList;
import java.util.List;
import mlx.assess.Assessment;
import mlx.assess.Evaluation;
import mlx.assess.Requirement;
import mlx.command.option.PlotOutput;
import mlx.command.option.ResultOutput;
import mlx.command.option.ScoredInput;
import mlx.engine.Engine;
import mlx.report.EvaluationChart;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.view.EvaluationTables;
import mlx.view.EvaluationText;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    header = "Judge predictions against the true values.",
    description =
        "Prints exact metrics with 95%% intervals, the baseline of always guessing the commonest"
            + " class or the mean, and the confusion table. It takes the output of predict, models"
            + " with data, or another tool's scores. Several models give a comparison.",
    footer = {
      "mlx split titanic.csv --hold test.parquet=0.25 | mlx train --target Survived -o boost.mlx",
      "mlx evaluate -m boost.mlx test.parquet --require 'auc >= 0.75'",
      "mlx predict -m boost.mlx test.parquet | mlx evaluate --by Sex --json",
      "mlx evaluate titanic.csv --target Survived --score Fare --threshold 30 --bins 4"
    })
final class EvaluateCommand extends Verb {
  private static final int MAX_BINS = 10_000;

  @Mixin ScoredInput input;

  @Option(
      names = "--threshold",
      paramLabel = "SCORE",
      description = "Call a score at or above this positive (default: the model's, or 0.5).")
  @Nullable Double threshold;

  @Option(
      names = "--by",
      paramLabel = "EXPR",
      description = "Give a row for each value of this column or expression.")
  @Nullable String by;

  @Option(
      names = "--bins",
      paramLabel = "N",
      description = "Add the outcome rate in N bands of scores, with equal numbers of rows.")
  @Nullable Integer bins;

  @Option(
      names = "--require",
      paramLabel = "TEST",
      description = "Exit 4 unless this holds for every model and group, as in 'auc >= 0.8'.")
  List<String> required = new ArrayList<>();

  @Mixin ResultOutput output;

  @Mixin PlotOutput plot;

  @Override
  void run(Engine engine) {
    List<Requirement> requirements = required.stream().map(Requirement::parse).toList();
    if (bins != null && (bins < 1 || bins > MAX_BINS)) {
      throw MlxException.usage(
          "--bins " + bins + " is out of range", "Give a number from 1 to " + MAX_BINS + ".");
    }
    List<Assessment> assessments = input.read(engine, threshold, by);
    Evaluation evaluation = Evaluation.of(assessments, by, bins == null ? 0 : bins, engine.notes());
    List<String> failures = evaluation.failures(requirements);
    plot.write(engine.context(), () -> EvaluationChart.of(evaluation, assessments));
    output.write(
        engine,
        () -> EvaluationText.render(evaluation, output.caller(engine)),
        () -> EvaluationTables.json(evaluation),
        () -> EvaluationTables.table(evaluation));
    if (!failures.isEmpty()) {
      throw MlxException.gateFailed(Words.list(failures), "");
    }
  }
}
