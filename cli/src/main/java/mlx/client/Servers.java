package mlx.client;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Questions to every server in the caller's runtime directory, whatever its build or settings. */
public final class Servers {
  private Servers() {}

  /** Each server's status. */
  public static List<List<String>> status(Request request) {
    return ask(request, FrameType.STATUS);
  }

  /** Stops each server, waits until it has exited, and returns its last status. */
  public static List<List<String>> stop(Request request) {
    return ask(request, FrameType.STOP);
  }

  private static List<List<String>> ask(Request request, FrameType question) {
    List<List<String>> answers = new ArrayList<>();
    for (Path socket : sockets(request)) {
      try (Wire wire = RuntimeDirectory.connect(socket)) {
        if (wire != null) {
          wire.send(question, List.of());
          answers.add(wire.receive().words());
          wire.awaitClose();
        }
      } catch (IOException e) {
        // It was already exiting.
      }
    }
    return answers;
  }

  private static List<Path> sockets(Request request) {
    try {
      return RuntimeDirectory.of(request).sockets();
    } catch (IOException e) {
      throw new ClientException(
          "cannot list the runtime directory: " + e, "Check its permissions.");
    }
  }
}
