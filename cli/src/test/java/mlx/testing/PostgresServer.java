package mlx.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import mlx.core.Scratch;

/**
 * A PostgreSQL server of a test class's own, on loopback, in a directory that is removed
 * afterwards. The class declares {@code @Needs(value = "setpriv", check =
 * PostgresServer.INSTALLED)}.
 */
public final class PostgresServer implements AutoCloseable {
  public static final String INSTALLED = "ls /usr/lib/postgresql/*/bin/initdb";

  /** That of the user {@code boss}, who owns the database {@code postgres}. */
  public static final String PASSWORD = "hunter2-xyzzy";

  /** PostgreSQL refuses to run as root. */
  private static final String PRELUDE =
      """
      for bin in /usr/lib/postgresql/*/bin; do :; done
      as=
      [ "$(id -u)" != 0 ] || as='setpriv --reuid=65534 --regid=65534 --clear-groups'
      export LC_ALL=C
      """;

  private final Path directory;
  private final int port = closedPort();

  public PostgresServer() throws IOException {
    directory = Files.createTempDirectory(Programs.ROOT, "postgres");
    sh(
        """
        echo %s >password
        [ -z "$as" ] || chown -R 65534 .
        $as $bin/initdb -D data -U boss --pwfile password -A scram-sha-256 -E UTF8 --no-sync
        """
            .formatted(PASSWORD));
    start();
  }

  /** A port of loopback on which nothing listens. */
  public static int closedPort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void start() {
    sh(
        "$as $bin/pg_ctl -D data -l log -w start -o \"-h 127.0.0.1 -p %d -k '' -F -c timezone=Asia/Tokyo\""
            .formatted(port));
  }

  /** Stops it as a crash would, so that the next start must recover. */
  public void crash() {
    sh("$as $bin/pg_ctl -D data -m immediate -w stop");
  }

  private void sh(String script) {
    try {
      Process process =
          Programs.builder(List.of("sh", "-ec", PRELUDE + script))
              .directory(directory.toFile())
              .redirectErrorStream(true)
              .start();
      String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertEquals(0, process.onExit().join().exitValue(), said);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int port() {
    return port;
  }

  /** The database's URL for {@code USER} or {@code USER:PASSWORD}. */
  public String url(String login) {
    return "postgresql://" + login + "@127.0.0.1:" + port + "/postgres";
  }

  public Connection connect() throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://127.0.0.1:" + port + "/postgres", "boss", PASSWORD);
  }

  /** See {@link Sql#run}. */
  public List<String> sql(String statements) {
    return Sql.run(this::connect, statements);
  }

  /** Waits until a query gives a row. */
  public void await(String query) throws InterruptedException {
    for (int tries = 0; sql(query).isEmpty(); tries++) {
      assertTrue(tries < 2000, "gave up waiting for: " + query);
      Thread.sleep(20);
    }
  }

  @Override
  public void close() {
    crash();
    Scratch.deleteTree(directory);
  }
}
