package mlx.runtime.model;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a model was made.
 *
 * @param settings an object of the learner's options, defaults included
 * @param command the arguments after {@code mlx}
 * @param rows how many rows it learned from
 * @param fingerprint a hash of those rows' features and target, whatever their order
 * @param trainedAt an ISO 8601 instant
 * @param scores the figures of a search, a cross-validation or a blend
 */
public record Card(
    String learner,
    JsonNode settings,
    long seed,
    List<String> command,
    long rows,
    String fingerprint,
    String trainedAt,
    Versions versions,
    @Nullable Leaderboard scores) {

  /** The software that trained the model. None of it is needed to score. */
  public record Versions(String mlx, String spark, String xgboost, String java) {}

  /**
   * Everything that was tried, on one metric.
   *
   * @param method the rows that were scored, in words
   */
  public record Leaderboard(String metric, String method, List<Trial> trials) {}

  /**
   * One learner at one setting.
   *
   * @param mean its score, averaged over folds; null where that is undefined
   * @param spread the standard deviation of the folds' scores, where there are several
   * @param weight its share in the model that was kept
   */
  public record Trial(
      String model,
      JsonNode settings,
      @Nullable Double mean,
      @Nullable Double spread,
      double weight) {}
}
