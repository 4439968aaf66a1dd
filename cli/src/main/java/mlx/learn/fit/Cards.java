package mlx.learn.fit;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.TreeMap;
import mlx.core.Context;
import mlx.core.Version;
import mlx.runtime.model.Card;
import org.jspecify.annotations.Nullable;

/** Writes down how a model is being made. */
public final class Cards {
  /** The release that the build depends on, whose jar does not state it. */
  private static final String XGBOOST = "3.4.0";

  private Cards() {}

  public static Card now(
      Context context,
      String learner,
      JsonNode settings,
      long seed,
      long rows,
      String fingerprint,
      Card.@Nullable Leaderboard scores) {
    return new Card(
        learner,
        settings,
        seed,
        context.arguments(),
        rows,
        fingerprint,
        Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
        new TreeMap<>(
            Map.of(
                "mlx", Version.number(),
                "spark", org.apache.spark.package$.MODULE$.SPARK_VERSION(),
                "xgboost", XGBOOST,
                "java", System.getProperty("java.version"))),
        scores);
  }
}
