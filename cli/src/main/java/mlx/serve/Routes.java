package mlx.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import mlx.core.Notes;
import mlx.core.Version;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/** What the server answers at each path, and to whom. */
final class Routes {
  /** The header that names the model that answered, by the SHA-256 of its file. */
  private static final String MODEL_HEADER = "mlx-model";

  /** The label of a request that is for no route, or was never whole. */
  static final String NO_ROUTE = "other";

  private static final String INVOCATIONS = "/invocations";
  private static final List<String> OPEN = List.of("/ping", "/health");
  private static final List<String> PATHS =
      List.of(INVOCATIONS, "/ping", "/health", "/version", "/model", "/openapi.json", "/metrics");

  private final LiveModel live;
  private final Invocations invocations;
  private final ServerMetrics metrics;
  private final @Nullable BearerToken token;
  private final Notes notes;

  Routes(
      LiveModel live,
      Invocations invocations,
      ServerMetrics metrics,
      @Nullable BearerToken token,
      Notes notes) {
    this.live = live;
    this.invocations = invocations;
    this.metrics = metrics;
    this.token = token;
    this.notes = notes;
  }

  /** The route that the request is for, or {@link #NO_ROUTE}. */
  static String routeOf(HttpRequest head) {
    String path = new QueryStringDecoder(head.uri()).rawPath();
    return PATHS.contains(path) ? path : NO_ROUTE;
  }

  /** The refusal of a request that lacks the token, which needs none of its body. */
  Optional<Reply> challenge(HttpRequest head) {
    if (token == null
        || OPEN.contains(routeOf(head))
        || token.admits(head.headers().get(HttpHeaderNames.AUTHORIZATION, ""))) {
      return Optional.empty();
    }
    String message =
        "the token is missing or wrong. Send the header 'Authorization: Bearer TOKEN'.";
    return Optional.of(
        new Refusal(HttpResponseStatus.UNAUTHORIZED, message)
            .reply()
            .with("www-authenticate", "Bearer"));
  }

  /** The answer to a request that was whole at {@code arrived}, by the JVM's clock. */
  Reply answer(HttpRequest head, byte[] body, long arrived) {
    String route = routeOf(head);
    HttpMethod method = route.equals(INVOCATIONS) ? HttpMethod.POST : HttpMethod.GET;
    HttpMethod asked = head.method().equals(HttpMethod.HEAD) ? HttpMethod.GET : head.method();
    if (route.equals(NO_ROUTE)) {
      String message = "no such route. There are " + String.join(", ", PATHS) + ".";
      return new Refusal(HttpResponseStatus.NOT_FOUND, message).reply();
    } else if (!asked.equals(method)) {
      return new Refusal(HttpResponseStatus.METHOD_NOT_ALLOWED, route + " takes " + method + ".")
          .reply()
          .with("allow", method.name());
    } else if (OPEN.contains(route)) {
      return Reply.ok(Reply.JSON, "\n".getBytes(UTF_8));
    }
    LiveModel.Edition model = live.current();
    return attempt(
            () ->
                switch (route) {
                  case INVOCATIONS -> invocations.answer(model, head, body, arrived);
                  case "/version" -> Reply.ok("text/plain", Version.number().getBytes(UTF_8));
                  case "/model" -> Reply.json(HttpResponseStatus.OK, ApiDescription.model(model));
                  case "/openapi.json" ->
                      Reply.json(
                          HttpResponseStatus.OK, ApiDescription.openApi(model, token != null));
                  default -> metrics.reply();
                })
        .with(MODEL_HEADER, model.checksum());
  }

  private Reply attempt(Supplier<Reply> work) {
    try {
      return work.get();
    } catch (Refusal e) {
      return e.reply();
    } catch (MlxException e) {
      return Refusal.of(e).reply();
    } catch (OutOfMemoryError e) {
      notes.error(MlxException.outOfMemory());
      String message = "the server ran out of memory. Send fewer rows at a time.";
      return new Refusal(HttpResponseStatus.SERVICE_UNAVAILABLE, message).reply();
    } catch (RuntimeException | StackOverflowError e) {
      notes.error(
          MlxException.failure(
                  "internal error: " + Words.shorten(e.toString()),
                  "This is a bug in mlx; -v shows where.")
              .causedBy(e));
      String message = "internal error. The server's standard error has more.";
      return new Refusal(HttpResponseStatus.INTERNAL_SERVER_ERROR, message).reply();
    }
  }
}
