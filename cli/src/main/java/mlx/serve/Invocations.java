package mlx.serve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/** Answers {@code POST /invocations}. */
final class Invocations {
  private static final String PLACE = "the request";
  private static final String CSV = "text/csv";
  private static final String PARAMS = "params";
  private static final int LIGHT_BYTES = 2048;
  private static final Pattern UTF_8 = Pattern.compile("(?i)\"?utf-?8\"? *(;.*)?");

  private final ServeOptions options;
  private final ServerMetrics metrics;
  private final @Nullable RequestLog log;

  Invocations(ServeOptions options, ServerMetrics metrics, @Nullable RequestLog log) {
    this.options = options;
    this.metrics = metrics;
    this.log = log;
  }

  /**
   * Whether a request takes so little time that handing it to another thread would take longer. One
   * that may ask for reasons never does.
   */
  static boolean isLight(HttpRequest head, byte[] body) {
    return body.length <= LIGHT_BYTES
        && !head.uri().contains("?")
        && !new String(body, StandardCharsets.ISO_8859_1).contains(PARAMS);
  }

  /** The model's answer to a request that was whole at {@code arrived}, by the JVM's clock. */
  Reply answer(LiveModel.Edition model, HttpRequest head, byte[] body, long arrived) {
    int enough = options.rows() + 1;
    RawRows rows;
    JsonNode params = Json.object();
    if (isCsv(head)) {
      rows = CsvLayout.of(body, model.scorer(), PLACE).rows(body, enough, PLACE);
    } else {
      JsonNode json = JsonRows.parse(body, PLACE);
      JsonRows reader = new JsonRows(model.scorer(), enough, PLACE);
      rows = reader.of(json);
      params = reader.envelopes(json).isEmpty() ? params : json.path(PARAMS);
    }
    Extras extras = Extras.of(head.uri(), params);
    RowScorer scorer = extras.addTo(model.scorer());
    if (rows.rows().size() > options.rows()) {
      throw new Refusal(
          HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE,
          "the request has more than %s. Divide it, or raise --max-rows."
              .formatted(Words.count(options.rows(), "row")));
    }
    scorer.require(rows.rows(), PLACE);
    List<ObjectNode> answers = score(scorer, rows, extras.rowsAtATime(scorer), arrived);
    ObjectNode reply = Json.object();
    reply.putArray("predictions").addAll(answers);
    byte[] text = JsonRows.line(reply);

    metrics.seconds.observe((System.nanoTime() - arrived) / 1e9);
    metrics.rows.inc(answers.size());
    metrics.problemRows.inc(answers.stream().filter(RowScorer::hasProblems).count());
    if (log != null) {
      log.add(model, rows, answers);
    }
    return Reply.ok(Reply.JSON, text);
  }

  private List<ObjectNode> score(RowScorer scorer, RawRows rows, int atATime, long arrived) {
    List<ObjectNode> answers = new ArrayList<>();
    while (answers.size() < rows.rows().size()) {
      if (System.nanoTime() - arrived > options.timeout().toNanos()) {
        throw new Refusal(
            HttpResponseStatus.GATEWAY_TIMEOUT,
            "scoring took too long. Send fewer rows at a time, or raise --timeout.");
      }
      answers.addAll(scorer.score(rows.slice(answers.size(), answers.size() + atATime)));
    }
    return answers;
  }

  private static boolean isCsv(HttpRequest head) {
    String type = Objects.toString(HttpUtil.getMimeType(head), "").strip();
    CharSequence charset = HttpUtil.getCharsetAsSequence(head);
    boolean csv = type.equalsIgnoreCase(CSV);
    if (!csv && !type.equalsIgnoreCase(Reply.JSON)) {
      throw unsupported(
          "the Content-Type is %s. Give %s or %s.".formatted(Words.quote(type), Reply.JSON, CSV));
    } else if (charset != null && !UTF_8.matcher(charset).matches()) {
      throw unsupported("the charset is " + Words.quote(charset.toString()) + ". Send UTF-8.");
    } else if (!head.headers()
        .get(HttpHeaderNames.CONTENT_ENCODING, "identity")
        .equals("identity")) {
      throw unsupported("the body has a Content-Encoding. Send it uncompressed.");
    }
    return csv;
  }

  private static Refusal unsupported(String message) {
    return new Refusal(HttpResponseStatus.UNSUPPORTED_MEDIA_TYPE, message);
  }
}
