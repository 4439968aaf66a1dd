package mlx.serve;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.netty.handler.codec.http.HttpResponseStatus;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/** A request that gets an error, in the shape and with the codes of MLflow's. */
final class Refusal extends RuntimeException {
  private final int status;

  Refusal(HttpResponseStatus status, String message) {
    super(message, null, false, false);
    this.status = status.code();
  }

  /** The refusal of bad data. */
  static Refusal of(MlxException fault) {
    return new Refusal(HttpResponseStatus.BAD_REQUEST, sentences(fault));
  }

  /** The problem and its remedy, on one line. */
  static String sentences(MlxException fault) {
    return (fault.problem() + ". " + fault.remedy()).strip();
  }

  Reply reply() {
    String code =
        switch (status) {
          case 401 -> "UNAUTHENTICATED";
          case 404 -> "ENDPOINT_NOT_FOUND";
          case 408, 504 -> "DEADLINE_EXCEEDED";
          case 413 -> "RESOURCE_EXHAUSTED";
          case 500 -> "INTERNAL_ERROR";
          case 503 -> "TEMPORARILY_UNAVAILABLE";
          default -> "BAD_REQUEST";
        };
    ObjectNode error =
        Json.object()
            .put("error_code", code)
            .put("message", Words.printable(String.valueOf(getMessage())));
    return Reply.json(HttpResponseStatus.valueOf(status), error);
  }
}
