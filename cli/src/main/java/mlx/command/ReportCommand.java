package mlx.command;

import java.nio.charset.StandardCharsets;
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
    header = "Compare models on one HTML page that works offline.",
    description =
        "Takes the inputs of evaluate. The page has every metric with its interval, the curves, a"
            + " threshold slider and, with -m, each model's importances, recipe and commands.",
    footer = {
      "mlx split titanic.csv --hold test.parquet=0.25 -o train.parquet",
      "mlx train train.parquet --target Survived -o boost.mlx",
      "mlx train train.parquet --target Survived --learner logistic -o logistic.mlx",
      "mlx report -m boost.mlx -m logistic.mlx test.parquet -o report.html"
    })
final class ReportCommand extends Verb {
  @Mixin ScoredInput input;

  @Option(
      names = "--threshold",
      paramLabel = "SCORE",
      description = "Call a score at or above this positive (default: the model's, or 0.5).")
  @Nullable Double threshold;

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
    List<Assessment> assessments = input.read(engine, threshold, null);
    List<Model> models = input.models.stream().map(name -> ModelFiles.read(context, name)).toList();
    Report report = Report.of(assessments, models, engine.notes());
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
