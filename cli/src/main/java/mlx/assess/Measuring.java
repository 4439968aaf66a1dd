package mlx.assess;

import java.util.List;
import mlx.metric.MetricSettings;
import mlx.metric.ScoreColumns;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.recipe.History;
import mlx.runtime.score.AddedColumns;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about how to measure; null leaves a choice to the model.
 *
 * @param weight the column of the rows' weights
 * @param interval the level of the intervals whose coverage is judged
 */
public record Measuring(
    @Nullable String weight, @Nullable Double interval, MetricSettings settings) {
  public static final Measuring USUAL = new Measuring(null, null, MetricSettings.DEFAULT);

  /** The level at which a calibrated model's intervals are judged, unless another is given. */
  public static final double USUAL_LEVEL = 0.9;

  /** The columns to judge, with the weight and any intervals that the table has. */
  ScoreColumns columns(Table table, ScoreColumns found) {
    List<String> bounds = List.of(AddedColumns.LOW, AddedColumns.HIGH);
    boolean bounded =
        found.scores().equals(List.of(Outcome.PREDICTION)) && table.names().containsAll(bounds);
    return found.with(
        bounded ? bounds : List.of(), weight == null ? null : table.field(weight).name());
  }

  /** The user's settings, or else those of the loss that made the predictions. */
  MetricSettings settings(Table table, Outcome outcome) {
    if (outcome.task() != Task.REGRESS
        && (settings.quantile() != null || settings.power() != null)) {
      throw MlxException.usage(
          "--quantile and --power are for a number, and '" + outcome.target() + "' is a class",
          "Leave them out.");
    }
    History.Scored scored = table.history().scored();
    String objective = scored == null ? null : scored.objective();
    return objective == null ? settings : settings.or(MetricSettings.of(objective));
  }
}
