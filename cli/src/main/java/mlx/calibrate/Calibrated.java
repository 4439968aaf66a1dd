package mlx.calibrate;

import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Model;
import mlx.table.Table;

/**
 * A model with its new output stage.
 *
 * @param figures how well the stage does on rows that it was not fitted to: for classes, metrics
 *     before and after; for a number, the intervals at some levels
 */
public record Calibrated(Model model, Grid figures) {
  /** With fewer, not even a 90% interval has an error to rest on. */
  private static final int FEWEST_ROWS = 25;

  private static final int FEW_ROWS = 200;

  /** Fits the stage to the model's own scores, in place of any that it has. */
  public static Calibrated of(Model model, Table table, CalibrationRequest request) {
    Engine engine = table.engine();
    Holdout holdout = Holdout.read(model.withOutput(null), table, request.weight());
    String rows = table.name() + " has " + Words.count(holdout.size(), "usable row");
    if (holdout.size() < FEWEST_ROWS) {
      throw MlxException.badData(
          rows + ", too few to tell the model's errors from chance",
          "Hold out at least " + FEWEST_ROWS + ", and better a thousand.");
    }
    Calibrated found =
        model.outcome().task() == Task.REGRESS
            ? new Conformal(engine, model, holdout).fit()
            : new ClassCalibration(engine, model, holdout, table.name()).fit(request);
    if (holdout.size() < FEW_ROWS && found.model.output() != null) {
      engine
          .notes()
          .warn(rows + ", so what is learned from them is rough; hold out several hundred");
    }
    if (model.output() != null) {
      engine
          .notes()
          .note(model.name() + " was calibrated before; that is replaced, and not built on");
    }
    return found;
  }
}
