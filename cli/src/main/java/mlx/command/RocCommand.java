package mlx.command;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import mlx.assess.Assessment;
import mlx.assess.CurveTable;
import mlx.command.option.PlotOutput;
import mlx.command.option.ScoredInput;
import mlx.command.option.TableOutput;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.metric.Curve;
import mlx.report.CurveChart;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.table.Grids;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "roc",
    header = "Write a ROC, precision-recall, gain, lift or calibration curve.",
    description =
        "Takes the inputs of evaluate and writes a row for each threshold, from the highest down."
            + " --where and --best may use threshold, tpr, fpr, precision, recall, specificity, f1,"
            + " accuracy, mcc, youden, share, gain, lift, tp, fp, fn and tn.",
    footer = {
      "mlx split titanic.csv --hold test.parquet=0.25 | mlx train --target Survived -o boost.mlx",
      "mlx roc -m boost.mlx test.parquet --steps 100 -o roc.csv",
      "mlx roc -m boost.mlx test.parquet --best precision --where 'recall >= 0.8' --json",
      "mlx roc -m boost.mlx test.parquet --best '200*tp - 50*(tp+fp)' --json"
    })
final class RocCommand extends Verb {
  private static final int MAX_ROWS_IN_MEMORY = 100_000;

  @Mixin ScoredInput input;

  @Option(
      names = "--curve",
      paramLabel = "CURVE",
      description = "One of ${COMPLETION-CANDIDATES} (default: roc).")
  Curve curve = Curve.ROC;

  @Option(
      names = "--steps",
      paramLabel = "N",
      description =
          "Use thresholds 1/N apart, not every distinct score; for calibration, N bands (default: 10).")
  @Nullable Integer steps;

  @Option(
      names = "--where",
      paramLabel = "EXPR",
      description = "Keep the points for which this is true.")
  @Nullable String where;

  @Option(
      names = "--best",
      paramLabel = "EXPR",
      description =
          "Keep each model's one best point: by a column such as f1, or by the largest value of an expression such as a profit.")
  @Nullable String best;

  @Option(
      names = "--json",
      description = "Print JSON: an array of points, or one model's --best as an object.")
  boolean json;

  @Mixin TableOutput output;

  @Mixin PlotOutput plot;

  @Override
  void run(Engine engine) {
    CurveTable request = request();
    List<Assessment> assessments = input.readForCurves(engine);
    Table table = request.of(engine, assessments);
    plot.write(engine.context(), () -> CurveChart.of(request, assessments));
    String file = Objects.requireNonNullElse(output.file, "-");
    if (json || (output.format == null && file.endsWith(".json"))) {
      byte[] text = (Json.write(json(table)) + "\n").getBytes(StandardCharsets.UTF_8);
      engine.context().write(file, out -> out.write(text));
    } else {
      output.write(engine, table);
      if (output.previews(engine) && best == null && !plot.wanted()) {
        plot.print(engine.context(), CurveChart.of(request, assessments));
      }
    }
  }

  private CurveTable request() {
    if (steps != null && (steps < 1 || steps >= MAX_ROWS_IN_MEMORY)) {
      throw MlxException.usage(
          "--steps " + steps + " is out of range",
          "Give a number from 1 to " + (MAX_ROWS_IN_MEMORY - 1) + ".");
    }
    if (best != null && curve == Curve.CALIBRATION) {
      throw MlxException.usage(
          "a calibration curve has no best point", "Leave out --best or --curve.");
    }
    if (json && output.format != null) {
      throw MlxException.usage("--json and --to ask for different outputs", "Give one of them.");
    }
    return new CurveTable(curve, steps == null ? 0 : steps, input.positive, where, best);
  }

  private JsonNode json(Table table) {
    Grid points = Grids.head(table, MAX_ROWS_IN_MEMORY + 1);
    if (points.rows().size() > MAX_ROWS_IN_MEMORY) {
      throw MlxException.usage(
          "the curve is too long for one JSON value", "Use --to jsonl, or --steps.");
    }
    return best != null && points.rows().size() == 1
        ? Grids.json(points).get(0)
        : Grids.json(points);
  }
}
