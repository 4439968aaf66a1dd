package mlx.client;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the server for a request, or starts it. */
final class ServerConnector {
  /** Variables that a server inherits although callers may differ in them. */
  private static final List<String> INHERITED =
      List.of("PATH", "HOME", "XDG_CACHE_HOME", "MLX_ARCHIVE");

  private final Request request;
  private final RuntimeDirectory directory;
  private final String key;

  ServerConnector(Request request) {
    this.request = request;
    this.directory = RuntimeDirectory.of(request);
    this.key = ServerKey.of(request);
  }

  /** A connection to the shared server, if it runs. */
  @Nullable Wire running() {
    return RuntimeDirectory.connect(directory.resolve(key + RuntimeDirectory.SOCKET));
  }

  /** A connection to the shared server. Of the clients that find none, one starts it. */
  Wire shared() {
    try (FileChannel turn =
        FileChannel.open(
            directory.resolve(key + ".start"),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE)) {
      turn.lock();
      Wire wire = running();
      return wire != null ? wire : start(key, "shared");
    } catch (IOException e) {
      throw cannotStart(e.toString());
    }
  }

  /** A connection to a new server that runs one command, which can harm no other. */
  Wire single() {
    try {
      return start(key + "-" + ProcessHandle.current().pid(), "single");
    } catch (IOException e) {
      throw cannotStart(e.toString());
    }
  }

  private Wire start(String name, String kind) throws IOException {
    Path socket = directory.resolve(name + RuntimeDirectory.SOCKET);
    ProcessBuilder launcher =
        new ProcessBuilder(Launcher.script().toString(), socket.toString(), kind)
            .directory(new File("/"))
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true);
    Map<String, String> environment = launcher.environment();
    environment.keySet().retainAll(INHERITED);
    environment.putAll(ServerKey.variables(request));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put("MLX_ROLE", "server");
    // The launcher's output ends when the server listens, or has said why it cannot.
    byte[] output = launcher.start().getInputStream().readAllBytes();
    Wire wire = RuntimeDirectory.connect(socket);
    if (wire == null) {
      throw cannotStart(new String(output, StandardCharsets.UTF_8).strip().replace("\n", "; "));
    }
    return wire;
  }

  private static ClientException cannotStart(String reason) {
    return new ClientException(
        "cannot start the server: " + (reason.isEmpty() ? "it ended without a word" : reason),
        "Check MLX_MEMORY and MLX_JAVA_OPTS, or set MLX_SERVER=off.");
  }
}
