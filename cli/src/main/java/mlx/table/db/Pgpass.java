package mlx.table.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import mlx.core.Notes;
import mlx.runtime.common.MlxException;

/** libpq's password file, whose lines are {@code host:port:database:user:password}. */
final class Pgpass {
  private static final String FIELD = "((?:\\\\.|[^:\\\\])*+)";
  private static final Pattern LINE = Pattern.compile((FIELD + ":").repeat(4) + FIELD);

  private Pgpass() {}

  /** The password of the first line that matches the host, port, database and user. */
  static Optional<String> find(Path file, List<String> login, Notes notes) {
    if (!Files.isRegularFile(file)) {
      return Optional.empty();
    }
    try {
      if (!PosixFilePermissions.toString(Files.getPosixFilePermissions(file)).endsWith("------")) {
        notes.warn(file + ": others have access to it, so it is not used; run chmod 600 on it");
        return Optional.empty();
      }
      return new String(Files.readAllBytes(file), UTF_8)
          .lines()
          .map(LINE::matcher)
          .filter(
              line ->
                  line.lookingAt()
                      && IntStream.range(0, login.size())
                          .allMatch(i -> matches(line.group(i + 1), login.get(i))))
          .map(line -> unescape(line.group(login.size() + 1)))
          .findFirst();
    } catch (IOException e) {
      throw MlxException.cannotRead(file.toString(), e);
    }
  }

  private static boolean matches(String field, String value) {
    return field.equals("*") || unescape(field).equals(value);
  }

  private static String unescape(String field) {
    return field.replaceAll("\\\\(.)", "$1");
  }
}
