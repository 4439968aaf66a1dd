package mlx.serve;

import com.fasterxml.jackson.databind.JsonNode;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.util.Map;

/**
 * The answer to a request.
 *
 * @param type the body's media type
 * @param headers any beside the usual
 */
record Reply(HttpResponseStatus status, String type, byte[] body, Map<String, String> headers) {
  static final String JSON = "application/json";

  static Reply ok(String type, byte[] body) {
    return new Reply(HttpResponseStatus.OK, type, body, Map.of());
  }

  static Reply json(HttpResponseStatus status, JsonNode value) {
    return new Reply(status, JSON, JsonRows.line(value), Map.of());
  }

  /** This reply with one header beside the usual. */
  Reply with(String header, String value) {
    return new Reply(status, type, body, Map.of(header, value));
  }

  FullHttpResponse toHttp(boolean keepAlive) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, type)
        .setInt(HttpHeaderNames.CONTENT_LENGTH, body.length)
        .set(
            HttpHeaderNames.CONNECTION,
            keepAlive ? HttpHeaderValues.KEEP_ALIVE : HttpHeaderValues.CLOSE);
    headers.forEach(response.headers()::set);
    return response;
  }
}
