package mlx.serve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import mlx.runtime.column.Batch;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.explain.EffectColumns;
import mlx.runtime.score.AddedColumns;
import org.jspecify.annotations.Nullable;

/**
 * What a request asks for beside the scores.
 *
 * @param explain how many reasons to give
 * @param interval the level of the interval to give
 */
record Extras(@Nullable Integer explain, @Nullable Double interval) {
  private static final int EXPLAINED_AT_A_TIME = 16;

  private static final String EXPLAIN = "explain";
  private static final String INTERVAL = "interval";

  /** From a request's query, or else from MLflow's {@code params}, where other keys are ignored. */
  static Extras of(String uri, JsonNode params) {
    ObjectNode asked = params instanceof ObjectNode given ? given : Json.object();
    query(uri)
        .forEach(
            (name, values) -> {
              if (!name.equals(EXPLAIN) && !name.equals(INTERVAL)) {
                throw MlxException.usage(
                    "unknown parameter " + Words.quote(name), "There are explain and interval.");
              }
              asked.put(name, String.join(",", values));
            });
    return new Extras(
        number(asked, EXPLAIN, Integer::valueOf, "Give a whole number, such as 3."),
        number(asked, INTERVAL, Double::valueOf, "Give a level such as 0.9."));
  }

  private static Map<String, List<String>> query(String uri) {
    try {
      return new QueryStringDecoder(uri).parameters();
    } catch (IllegalArgumentException e) {
      throw MlxException.usage("the query is malformed", "Write it as ?explain=3.").causedBy(e);
    }
  }

  private static <T> @Nullable T number(
      JsonNode asked, String name, Function<String, T> parser, String remedy) {
    String text = RawRows.text(asked.path(name));
    try {
      return asked.hasNonNull(name) ? parser.apply(text) : null;
    } catch (NumberFormatException e) {
      throw MlxException.usage(name + ": " + Words.quote(text) + " is not valid", remedy)
          .causedBy(e);
    }
  }

  /** The scorer that gives them. */
  RowScorer addTo(RowScorer scorer) {
    return explain == null && interval == null
        ? scorer
        : scorer.adding(usual -> add(usual, scorer));
  }

  private AddedColumns add(AddedColumns usual, RowScorer scorer) {
    AddedColumns columns =
        interval == null ? usual : usual.withInterval(interval, scorer.model().name() + ".mlx");
    return explain == null
        ? columns
        : EffectColumns.withReasons(columns, scorer.explainer(), explain);
  }

  /** How many rows to score between two looks at the clock. */
  int rowsAtATime(RowScorer scorer) {
    return Math.min(scorer.rowsABatch(), explain == null ? Batch.ROWS : EXPLAINED_AT_A_TIME);
  }
}
