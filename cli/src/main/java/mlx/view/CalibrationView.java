package mlx.view;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import mlx.core.Caller;
import mlx.core.Grid;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Calibration;
import mlx.runtime.model.Intervals;
import mlx.runtime.model.Model;
import mlx.runtime.model.OutputStage;
import mlx.table.Grids;
import org.jspecify.annotations.Nullable;

/** A model's output stage, and how well {@code calibrate} found it to do. */
public final class CalibrationView {
  private CalibrationView() {}

  /** The name of what the stage does to the scores. */
  private static String method(Model model) {
    Calibration calibration = model.calibration();
    return model.intervals() != null
        ? "conformal"
        : calibration == null ? "none" : calibration.method();
  }

  /** The stage in a few words; empty if there is none. */
  public static String summary(Model model) {
    OutputStage output = model.output();
    Intervals intervals = model.intervals();
    String what =
        intervals != null
            ? "conformal intervals"
                + (intervals.spread() == null ? " of one width" : " that vary by row")
            : model.calibration() == null
                ? "the model's own probabilities"
                : method(model) + " calibration";
    return output == null ? "" : what + ", from " + Words.count(output.rows(), "held-out row");
  }

  /** The stage in a model's card; null if there is none. */
  static @Nullable ObjectNode card(Model model) {
    OutputStage output = model.output();
    return output == null
        ? null
        : Json.object()
            .put("method", method(model))
            .put("rows", output.rows())
            .put("command", ShellWords.command(output.command()));
  }

  public static String text(Model model, Grid figures, Caller caller) {
    Outcome outcome = model.outcome();
    String stage = model.output() == null ? "not calibrated" : summary(model);
    String decision =
        outcome.twoClasses()
            ? "\npositive class "
                + Words.printable(outcome.speltPositive())
                + ", threshold "
                + outcome.threshold()
            : "";
    return Words.printable(model.name() + ": " + stage)
        + decision
        + "\n\nBy cross-validation on those rows:\n"
        + TextTable.render(figures, caller);
  }

  /**
   * The figures are {@code before} and {@code after} for classes, and {@code levels} for a number.
   */
  public static JsonNode json(Model model, Grid figures) {
    Outcome outcome = model.outcome();
    OutputStage output = model.output();
    ObjectNode json =
        Json.object()
            .put("model", model.name())
            .put("method", method(model))
            .put("rows", output == null ? 0 : output.rows());
    if (outcome.task() == Task.REGRESS) {
      return json.set("levels", Grids.json(figures));
    } else if (outcome.twoClasses()) {
      json.put("positive", outcome.positive()).put("threshold", outcome.threshold());
    }
    for (String when : List.of("before", "after")) {
      ObjectNode metrics = json.putObject(when);
      Grids.json(figures).forEach(row -> metrics.set(row.path("metric").asText(), row.get(when)));
    }
    return json;
  }
}
