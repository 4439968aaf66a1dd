package mlx.runtime.recipe;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import mlx.runtime.feature.Outcome;
import mlx.runtime.parse.Reading;
import org.jspecify.annotations.Nullable;

/**
 * What a table's footer says of where it came from.
 *
 * @param steps the recipe's steps, which only {@link Recipe} interprets
 * @param scored set in a table of predictions
 */
public record History(Reading reading, List<JsonNode> steps, @Nullable Scored scored) {
  /**
   * The model behind a table of predictions.
   *
   * @param model the stem of the model's file name
   * @param onTrainingRows whether the table holds rows that the model learned from
   * @param onCalibrationRows whether it holds rows that the model was calibrated on
   * @param objective the model's loss, if it has a parameter that metrics need, as {@code
   *     quantile:0.9} does
   */
  public record Scored(
      String model,
      Outcome outcome,
      boolean onTrainingRows,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Boolean onCalibrationRows,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String objective) {
    public Scored {
      outcome.check();
    }
  }

  /** The history of a table that was just read, and has had nothing done to it. */
  public static History start(Reading reading) {
    return new History(reading, List.of(), null);
  }
}
