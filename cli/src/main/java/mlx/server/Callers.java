package mlx.server;

import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import mlx.client.Request;
import mlx.core.Caller;
import mlx.core.Cancellation;
import mlx.core.Devices;
import mlx.core.Terminal;

/** Turns a request into the caller that its command sees, the same with a server and without. */
public final class Callers {
  private Callers() {}

  public static Caller of(
      Request request, InputStream in, OutputStream out, OutputStream err, Devices devices) {
    String terminals = request.terminals();
    return new Caller(
        Path.of(request.directory()),
        request.environment(),
        in,
        out,
        err,
        new Terminal(
            terminals.contains("0"),
            terminals.contains("1"),
            terminals.contains("2"),
            request.width()),
        request.umask(),
        devices,
        new Cancellation());
  }
}
