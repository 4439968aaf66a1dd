package mlx.command;

import java.util.ArrayList;
import java.util.List;
import mlx.assess.Assessment;
import mlx.assess.Evaluation;
import mlx.assess.Measuring;
import mlx.assess.Requirement;
import mlx.command.option.PlotOutput;
import mlx.command.option.Probability;
import mlx.command.option.ResultOutput;
import mlx.command.option.ScoredInput;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.metric.MetricSettings;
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
  private static final int MOST = 10_000;

  @Mixin ScoredInput input;

  @Option(
      names = "--threshold",
      paramLabel = "SCORE",
      description = "Call a score at or above this positive (default: the model's, or 0.5).")
  @Nullable Double threshold;

  @Option(
      names = "--by",
      paramLabel = "EXPR",
      description = "Give a row for each value of this column or expression; a,b crosses two.")
  @Nullable String by;

  @Option(
      names = "--weight",
      paramLabel = "COL",
      description = "Weigh each row by this column; a whole number counts as so many rows.")
  @Nullable String weight;

  @Option(
      names = "--relative-weights",
      description = "Do not take whole weights as counts, which would narrow the intervals.")
  boolean relativeWeights;

  @Option(
      names = "--worst",
      paramLabel = "N",
      description = "Add the N rows with the largest log loss or absolute error.")
  @Nullable Integer worst;

  @Option(
      names = "--interval",
      paramLabel = "LEVEL",
      description = "With -m: the level of the intervals whose coverage is judged (default: 0.9).")
  @Nullable Double interval;

  @Option(
      names = "--quantile",
      paramLabel = "Q",
      converter = Probability.class,
      description = "The quantile that pinball judges (default: the model's, or 0.5).")
  @Nullable Double quantile;

  @Option(
      names = "--power",
      paramLabel = "P",
      description = "The power of tweedie_deviance, from 1 to 2 (default: the model's, or 1.5).")
  @Nullable Double power;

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
    int bands = counted("--bins", bins);
    int errors = counted("--worst", worst);
    if (power != null && !(power >= 1 && power <= 2)) {
      throw MlxException.usage(
          "--power " + power + " is out of range", "Give a number from 1 to 2.");
    }
    List<Assessment> assessments =
        input.read(
            engine,
            threshold,
            by,
            new Measuring(weight, interval, new MetricSettings(quantile, power, relativeWeights)));
    Evaluation evaluation = Evaluation.of(assessments, by, bands, errors, engine.notes());
    List<String> failures = evaluation.failures(requirements);
    plot.write(engine.context(), () -> EvaluationChart.of(evaluation, assessments));
    output.write(
        engine,
        () -> EvaluationText.render(evaluation, output.caller(engine)),
        () -> EvaluationTables.json(evaluation),
        () -> table(evaluation));
    if (!failures.isEmpty()) {
      throw MlxException.gateFailed(Words.list(failures), "");
    }
  }

  private Grid table(Evaluation evaluation) {
    if (bins != null && worst != null) {
      throw MlxException.usage(
          "one table cannot hold both --bins and --worst", "Give one of them, or use --json.");
    }
    return EvaluationTables.table(evaluation);
  }

  /** The number that an option gives, or 0 if it is absent. */
  private static int counted(String option, @Nullable Integer given) {
    if (given != null && (given < 1 || given > MOST)) {
      throw MlxException.usage(
          option + " " + given + " is out of range", "Give a number from 1 to " + MOST + ".");
    }
    return given == null ? 0 : given;
  }
}
