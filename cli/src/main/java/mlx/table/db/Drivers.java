package mlx.table.db;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import mlx.core.Caller;
import mlx.core.Context;
import mlx.runtime.common.MlxException;

/** Connects through a driver on the caller's {@code MLX_CLASSPATH}, which no other caller sees. */
final class Drivers {
  private record DriverJar(Path path, long modified) {}

  /** Kept, since a driver's native library can be loaded only once. */
  private static final Map<List<DriverJar>, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  private Drivers() {}

  static Connection connect(Context context, DatabaseName name) throws SQLException {
    Caller caller = context.caller();
    // The driver would start a relative path from the directory of the resident JVM.
    String url =
        name.url()
            .replaceFirst(
                "^(jdbc:[\\w:]+:)(?=\\.\\.?/)",
                "$1" + Matcher.quoteReplacement(caller.directory() + "/"));
    Properties login = new Properties();
    caller.setting("MLX_DB_USER").ifPresent(user -> login.setProperty("user", user));
    caller
        .setting("MLX_DB_PASSWORD")
        .ifPresent(password -> login.setProperty("password", password));
    try {
      ClassLoader loader = LOADERS.computeIfAbsent(jars(caller), Drivers::loader);
      for (Driver driver : ServiceLoader.load(Driver.class, loader)) {
        if (driver.acceptsURL(url)) {
          return await(context, () -> driver.connect(url, login));
        }
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw MlxException.failure(
              "MLX_CLASSPATH: a driver cannot be loaded: " + e, "Add the jars that it depends on.")
          .causedBy(e);
    }
    throw MlxException.failure(
        name + ": no driver takes this URL",
        "Check it, and name the driver's jar in MLX_CLASSPATH.");
  }

  /** JDBC's own limit on a login is one for the whole JVM, and drivers may ignore it. */
  private static Connection await(Context context, Callable<Connection> login) throws SQLException {
    CompletableFuture<Connection> opened = new CompletableFuture<>();
    Thread thread =
        new Thread(
            () -> {
              try {
                Connection connection = login.call();
                if (!opened.complete(connection)) {
                  connection.close();
                }
              } catch (Exception | LinkageError e) {
                opened.completeExceptionally(e);
              }
            },
            "mlx-login");
    thread.setDaemon(true);
    thread.start();
    context
        .caller()
        .cancellation()
        .onCancel(() -> opened.completeExceptionally(MlxException.interrupted()));
    int seconds = Database.patience(context);
    try {
      return opened.orTimeout(seconds, TimeUnit.SECONDS).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof SQLException refused) {
        throw String.valueOf(refused.getSQLState()).startsWith("08")
            ? new SQLException(refused.getMessage(), SqlErrors.NO_CONNECTION, refused)
            : refused;
      }
      throw new SQLException(
          e.getCause() instanceof TimeoutException
              ? "no answer in " + seconds + " s"
              : e.getMessage(),
          SqlErrors.NO_CONNECTION,
          e);
    }
  }

  /** The entries are jars, or directories of jars, with or without Java's {@code /*} after them. */
  private static List<DriverJar> jars(Caller caller) {
    List<DriverJar> jars = new ArrayList<>();
    for (String entry : caller.setting("MLX_CLASSPATH").orElse("").split(":", -1)) {
      if (entry.isEmpty()) {
        continue;
      }
      Path path = caller.directory().resolve(entry.replaceFirst("\\*$", "")).normalize();
      try (Stream<Path> files =
          Files.isDirectory(path)
              ? Files.list(path).filter(file -> file.toString().endsWith(".jar"))
              : Stream.of(path)) {
        for (Path jar : files.sorted().toList()) {
          jars.add(new DriverJar(jar, Files.getLastModifiedTime(jar).toMillis()));
        }
      } catch (IOException e) {
        throw MlxException.cannotRead("MLX_CLASSPATH: " + entry, e);
      }
    }
    return jars;
  }

  /** It sees only the JDK, so a driver's libraries cannot clash with Spark's. */
  private static ClassLoader loader(List<DriverJar> jars) {
    URL[] urls = new URL[jars.size()];
    try {
      for (int i = 0; i < urls.length; i++) {
        urls[i] = jars.get(i).path().toUri().toURL();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new URLClassLoader(urls, ClassLoader.getPlatformClassLoader());
  }
}
