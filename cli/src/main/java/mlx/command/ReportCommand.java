package mlx.command;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import mlx.assess.Assessment;
import mlx.command.option.ScoredInput;
import mlx.core.Context;
import mlx.engine.Engine;
import mlx.report.Report;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.model.Model;
import mlx.score.ModelFiles;
import mlx.view.ShellWords;
import mlx.view.report.Origin;
import mlx.view.report.ReportPage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "report",
    header = "Sum up and compare models on one HTML page that works offline.",
    description =
        "Takes the inputs of evaluate. The page opens with a summary in plain words. Then come a"
            + " threshold slider, calibration, groups, the worst errors, every metric and the curves"
            + " and, with -m, the columns' effects and each model's recipe and commands.",
    footer = {
      "mlx split titanic.csv --hold test.parquet=0.25 -o train.parquet",
      "mlx train train.parquet --target Survived -o boost.mlx",
      "mlx train train.parquet --target Survived --learner logistic -o logistic.mlx",
      "mlx report -m boost.mlx -m logistic.mlx test.parquet --by Sex -o report.html"
    })
final class ReportCommand extends Verb {
  private static final int MOST_WORST = 1_000;

  @Mixin ScoredInput input;

  @Option(
      names = "--threshold",
      paramLabel = "SCORE",
      description = "Call a score at or above this positive (default: the model's, or 0.5).")
  @Nullable Double threshold;

  @Option(
      names = "--by",
      paramLabel = "EXPR",
      description =
          "Show the groups of this column or expression; repeat it for more (default: a strong column with few values).")
  List<String> by = new ArrayList<>();

  @Option(
      names = "--worst",
      paramLabel = "N",
      description = "List the N worst errors, with values from their rows (default: 10).")
  int worst = 10;

  @Option(names = "--title", paramLabel = "TEXT", description = "The page's title.")
  @Nullable String title;

  @Option(
      names = {"-o", "--out"},
      paramLabel = "FILE",
      description = "Write the page here (default: stdout).")
  String file = "-";

  @Override
  void run(Engine engine) {
    Context context = engine.context();
    if (file.equals("-") && context.caller().terminal().out()) {
      throw MlxException.usage("a terminal cannot show the page", "Write it with -o FILE.html.");
    }
    if (worst < 0 || worst > MOST_WORST) {
      throw MlxException.usage(
          "--worst " + worst + " is out of range", "Give a number from 0 to " + MOST_WORST + ".");
    }
    List<Assessment> assessments = input.read(engine, threshold, null);
    List<Model> models = input.models.stream().map(name -> ModelFiles.read(context, name)).toList();
    Report report =
        Report.of(assessments, models, new Report.Wishes(by, worst, input.mode()), engine.notes());
    String usual = "Report on " + Words.list(assessments.stream().map(Assessment::name).toList());
    String page =
        ReportPage.render(
            new ReportPage.Header(
                Objects.requireNonNullElse(title, usual),
                ShellWords.command(context.arguments()),
                engine.notes().warnings()),
            report,
            models.stream().map(model -> new Origin(model, Reproduction.of(model))).toList(),
            engine.notes());
    context.write(file, out -> out.write(page.getBytes(StandardCharsets.UTF_8)));
  }
}
