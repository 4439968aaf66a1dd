package mlx.serve;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.flow.FlowControlHandler;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import mlx.runtime.common.Words;
import mlx.table.Limits;
import org.jspecify.annotations.Nullable;

/**
 * One client's connection, which takes a request at a time and holds each to the limits. Netty
 * calls it from a single thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes the channel.
final class HttpConnection extends SimpleChannelInboundHandler<HttpObject> {
  /** Longer than the minute for which load balancers keep an idle connection. */
  private static final Duration IDLE_LIMIT = Duration.ofSeconds(75);

  /** Closing with bytes unread resets the connection, which could destroy the last reply. */
  private static final Duration LINGER = Duration.ofSeconds(2);

  private static final Duration TICK = Duration.ofMillis(250);

  /**
   * What a server's connections have in common.
   *
   * @param workers the threads that answer large requests
   * @param draining whether the server is stopping
   */
  record Shared(
      ServeOptions options,
      Routes routes,
      ServerMetrics metrics,
      Capacity capacity,
      Executor workers,
      BooleanSupplier draining) {}

  private enum Phase {
    IDLE,
    RECEIVING,
    SCORING,
    SENDING,
    CLOSING
  }

  private final Shared server;
  private final SocketChannel channel;
  private Phase phase = Phase.IDLE;
  private long since = System.nanoTime();
  private boolean fresh = true;

  /** Whether it has had its last reply, or has closed. */
  private boolean ended;

  private @Nullable HttpRequest head;
  private ByteArrayOutputStream body = new ByteArrayOutputStream();

  private HttpConnection(Shared server, SocketChannel channel) {
    this.server = server;
    this.channel = channel;
  }

  /** Starts to serve a new connection, or refuses it if there are too many. */
  static void open(Shared server, SocketChannel channel) {
    HttpConnection connection = new HttpConnection(server, channel);
    channel
        .pipeline()
        .addLast(connection.new Doorbell(), new HttpServerCodec(), new FlowControlHandler())
        .addLast(connection);
  }

  /** Starts a request's time at its first byte, and drops whatever follows a last reply. */
  private final class Doorbell extends SimpleChannelInboundHandler<ByteBuf> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
      if (phase == Phase.IDLE) {
        enter(Phase.RECEIVING);
      }
      if (!ended) {
        context.fireChannelRead(bytes.retain());
      }
    }
  }

  private void enter(Phase next) {
    phase = next;
    since = System.nanoTime();
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    long tick = TICK.toMillis();
    Future<?> watch =
        channel.eventLoop().scheduleWithFixedDelay(this::watch, tick, tick, TimeUnit.MILLISECONDS);
    boolean admitted = server.capacity.connections.tryAcquire();
    channel
        .closeFuture()
        .addListener(
            closed -> {
              watch.cancel(false);
              server.capacity.connections.release(admitted ? 1 : 0);
              server.capacity.bodyBytes.release(takeBody().length);
              ended = true;
            });
    if (!admitted) {
      refuse(
          HttpResponseStatus.SERVICE_UNAVAILABLE,
          "there are %s already. Try again, or raise --max-connections."
              .formatted(Words.count(server.options.connections(), "connection")));
    }
  }

  /** Ends whatever has gone on for too long. */
  private void watch() {
    Duration timeout = server.options.timeout();
    Duration limit =
        switch (phase) {
          case IDLE -> server.draining.getAsBoolean() ? TICK : fresh ? timeout : IDLE_LIMIT;
          case RECEIVING, SCORING, SENDING -> timeout;
          case CLOSING -> LINGER;
        };
    // Scoring watches its own time.
    if (phase == Phase.SCORING || System.nanoTime() - since < limit.toNanos()) {
      return;
    }
    if (phase == Phase.RECEIVING) {
      refuse(
          HttpResponseStatus.REQUEST_TIMEOUT,
          "the request did not arrive in time. Send it faster, or raise --timeout.");
    } else {
      channel.close();
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
    if (!ended && part.decoderResult().isFailure()) {
      String cause =
          part.decoderResult().cause() instanceof TooLongFrameException
              ? "the request's line or headers are too long. Send the rows in its body."
              : "the request is not valid HTTP. This server does not speak TLS or HTTP/2.";
      refuse(HttpResponseStatus.BAD_REQUEST, cause);
    }
    if (!ended && part instanceof HttpRequest request) {
      begin(request);
    }
    if (!ended && part instanceof HttpContent content) {
      gather(content.content());
    }
    if (!ended && part instanceof LastHttpContent) {
      answer(Objects.requireNonNull(head));
    }
  }

  private void begin(HttpRequest request) {
    head = request;
    if (phase == Phase.IDLE) {
      enter(Phase.RECEIVING);
    }
    Optional<Reply> challenge = server.routes.challenge(request);
    if (challenge.isPresent()) {
      send(challenge.get(), false);
    } else if (HttpUtil.getContentLength(request, 0L) > server.options.bodyBytes()) {
      refuseAsTooLarge();
    } else if (HttpUtil.is100ContinueExpected(request)) {
      channel.writeAndFlush(
          new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
    }
  }

  private void gather(ByteBuf bytes) {
    if ((long) body.size() + bytes.readableBytes() > server.options.bodyBytes()) {
      refuseAsTooLarge();
    } else if (server.capacity.bodyBytes.tryAcquire(bytes.readableBytes())) {
      body.writeBytes(ByteBufUtil.getBytes(bytes));
    } else {
      refuse(
          HttpResponseStatus.SERVICE_UNAVAILABLE,
          "other requests fill the server's memory. Try again, or raise MLX_MEMORY.");
    }
  }

  private byte[] takeBody() {
    byte[] bytes = body.toByteArray();
    body = new ByteArrayOutputStream();
    return bytes;
  }

  private void answer(HttpRequest request) {
    enter(Phase.SCORING);
    long arrived = since;
    byte[] bytes = takeBody();
    Supplier<Reply> work =
        () -> {
          try {
            return server.routes.answer(request, bytes, arrived);
          } finally {
            server.capacity.bodyBytes.release(bytes.length);
          }
        };
    boolean keepAlive = HttpUtil.isKeepAlive(request);
    if (Invocations.isLight(request, bytes)) {
      send(work.get(), keepAlive);
    } else {
      channel.config().setAutoRead(false);
      CompletableFuture.supplyAsync(work, server.workers)
          .thenAcceptAsync(reply -> send(reply, keepAlive), channel.eventLoop())
          .exceptionally(
              failure -> {
                channel.close();
                return null;
              });
    }
  }

  private void refuseAsTooLarge() {
    refuse(
        HttpResponseStatus.REQUEST_ENTITY_TOO_LARGE,
        "the body is larger than %s. Divide it, or raise --max-body."
            .formatted(Limits.mebibytes(server.options.bodyBytes())));
  }

  /** Sends an error as the connection's last reply. */
  private void refuse(HttpResponseStatus status, String message) {
    send(new Refusal(status, message).reply(), false);
  }

  private void send(Reply reply, boolean keepAlive) {
    String route = head == null ? Routes.NO_ROUTE : Routes.routeOf(head);
    server.metrics.requests.labelValues(route, reply.status().codeAsText().toString()).inc();
    ended |= !keepAlive || server.draining.getAsBoolean();
    head = null;
    fresh = false;
    ChannelFuture sent = channel.writeAndFlush(reply.toHttp(!ended));
    if (sent.isDone()) {
      afterSending();
    } else {
      // A client that does not read its reply may not queue more.
      enter(Phase.SENDING);
      channel.config().setAutoRead(false);
      sent.addListener(done -> afterSending());
    }
  }

  private void afterSending() {
    enter(ended ? Phase.CLOSING : Phase.IDLE);
    if (ended) {
      channel.shutdownOutput();
    }
    channel.config().setAutoRead(true);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    context.close();
  }
}
