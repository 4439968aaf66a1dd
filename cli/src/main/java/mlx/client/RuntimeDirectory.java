package mlx.client;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where the servers' sockets are. Whoever can enter it can run commands as its owner. */
final class RuntimeDirectory {
  static final String SOCKET = ".sock";

  /** A socket's address holds 104 bytes on macOS, and its file name takes up to 30. */
  private static final int LONGEST_PATH = 72;

  private static final String REMEDY =
      "Set MLX_RUNTIME_DIR to a directory of your own, or MLX_SERVER=off.";

  static {
    // Unless told, the JDK opens every jar on the class path in search of another provider.
    if ("Linux".equals(System.getProperty("os.name"))) {
      System.setProperty(
          "java.nio.channels.spi.SelectorProvider", "sun.nio.ch.EPollSelectorProvider");
    }
  }

  private final Path path;

  private RuntimeDirectory(Path path) {
    this.path = path;
  }

  /** The caller's directory, made if need be, and refused if it is someone else's. */
  static RuntimeDirectory of(Request request) {
    Path preferred = preferred(request);
    try {
      Path safe = secure(preferred);
      boolean fits = safe.toString().getBytes(StandardCharsets.UTF_8).length <= LONGEST_PATH;
      return new RuntimeDirectory(fits ? safe : shortLink(safe));
    } catch (IOException e) {
      throw new ClientException(preferred + ": cannot use as the runtime directory: " + e, REMEDY);
    }
  }

  private static Path preferred(Request request) {
    String chosen = request.setting("MLX_RUNTIME_DIR");
    if (!chosen.isEmpty()) {
      return Path.of(request.directory()).resolve(chosen);
    }
    String session = request.setting("XDG_RUNTIME_DIR");
    try {
      // After su, the variable still names the previous user's directory.
      if (session.startsWith("/") && attribute(Path.of(session), "uid") == Launcher.userId()) {
        return Path.of(session, "mlx");
      }
    } catch (IOException e) {
      // The login session that it belonged to is over.
    }
    return fallback();
  }

  private static Path fallback() {
    return Path.of("/tmp/mlx-" + Launcher.property("uid"));
  }

  /** The directory, or a private one inside it where others may enter it. */
  private static Path secure(Path directory) throws IOException {
    if (!Files.exists(directory, LinkOption.NOFOLLOW_LINKS)) {
      Files.createDirectories(
          directory,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }
    int user = Launcher.userId();
    int linkOwner = attribute(directory, "uid", LinkOption.NOFOLLOW_LINKS);
    if (attribute(directory, "uid") != user || (linkOwner != user && linkOwner != 0)) {
      throw new ClientException(
          directory + ": the runtime directory is owned by another user", REMEDY);
    }
    if (!Files.isDirectory(directory)) {
      throw new ClientException(directory + ": the runtime directory is a file", REMEDY);
    }
    if ((attribute(directory, "mode") & 0077) == 0) {
      return directory;
    }
    if (directory.endsWith("private")) {
      throw new ClientException(directory + ": other users can enter it", REMEDY);
    }
    return secure(directory.resolve("private"));
  }

  private static int attribute(Path path, String name, LinkOption... options) throws IOException {
    Map<String, Object> found = Files.readAttributes(path, "unix:" + name, options);
    return (Integer) Objects.requireNonNull(found.get(name));
  }

  /** A short name for a directory whose own is too long for a socket's address. */
  private static Path shortLink(Path directory) throws IOException {
    Path link = secure(fallback()).resolve(ServerKey.digest(directory.toString()));
    try {
      Files.createSymbolicLink(link, directory);
    } catch (FileAlreadyExistsException e) {
      // An earlier command made it.
    }
    return link;
  }

  Path resolve(String name) {
    return path.resolve(name);
  }

  /** Every socket, whether or not its server is alive. */
  List<Path> sockets() throws IOException {
    List<Path> sockets = new ArrayList<>();
    try (DirectoryStream<Path> listing = Files.newDirectoryStream(path, "*" + SOCKET)) {
      for (Path socket : listing) {
        sockets.add(socket);
      }
    }
    sockets.sort(null);
    return sockets;
  }

  /** A connection to the socket, or null if no server listens there. */
  static @Nullable Wire connect(Path socket) {
    try {
      return Files.exists(socket)
          ? new Wire(SocketChannel.open(UnixDomainSocketAddress.of(socket)))
          : null;
    } catch (IOException e) {
      return null;
    }
  }
}
