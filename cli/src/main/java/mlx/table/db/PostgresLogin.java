package mlx.table.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.core.Caller;
import mlx.core.Context;
import mlx.core.Secrets;
import mlx.core.Uris;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.postgresql.PGProperty;

/**
 * Connects to PostgreSQL as psql would, from a URL and the caller's variables and files. Each
 * setting is handed to the driver, which would otherwise look in the home of the resident JVM.
 */
final class PostgresLogin {
  private static final Pattern URL =
      Pattern.compile(
          "postgres(?:ql)?://(?:([^:/\\[?]*):"
              + Secrets.PASSWORD_AND_AT
              + "|([^:/?]*)@)?(\\[[^]]*]|[^:/?]*)(?::(\\d*))?(?:/([^?]*))?(?:\\?(.*))?");

  /** libpq's settings, with the variables that stand in for them. */
  private static final Map<String, String> VARIABLES =
      Map.ofEntries(
          Map.entry("host", "PGHOST"),
          Map.entry("port", "PGPORT"),
          Map.entry("dbname", "PGDATABASE"),
          Map.entry("user", "PGUSER"),
          Map.entry("password", "PGPASSWORD"),
          Map.entry("passfile", "PGPASSFILE"),
          Map.entry("options", "PGOPTIONS"),
          Map.entry("application_name", "PGAPPNAME"),
          Map.entry("connect_timeout", "PGCONNECT_TIMEOUT"),
          Map.entry("sslmode", "PGSSLMODE"),
          Map.entry("sslrootcert", "PGSSLROOTCERT"),
          Map.entry("sslcert", "PGSSLCERT"),
          Map.entry("sslkey", "PGSSLKEY"));

  private static final Map<String, String> SSL_FILES =
      Map.of("sslrootcert", "root.crt", "sslcert", "postgresql.crt", "sslkey", "postgresql.pk8");
  private static final int HIGHEST_PORT = 65_535;

  private final Context context;
  private final String place;
  private final Map<String, String> settings = new HashMap<>();

  private PostgresLogin(Context context, String place) {
    this.context = context;
    this.place = place;
  }

  static Connection connect(Context context, String url, String place) throws SQLException {
    PostgresLogin login = new PostgresLogin(context, place);
    VARIABLES.forEach(
        (key, variable) ->
            context.caller().setting(variable).ifPresent(value -> login.settings.put(key, value)));
    login.parse(url);
    return login.connect();
  }

  private void parse(String url) {
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      throw malformed("is not a URL of one server");
    }
    List<String> keys = List.of("user", "password", "user", "host", "port", "dbname");
    for (int i = 0; i < keys.size(); i++) {
      String part = parts.group(i + 1);
      if (part != null && !part.isEmpty()) {
        settings.put(keys.get(i), Uris.decode(part));
      }
    }
    String query = parts.group(keys.size() + 1);
    for (String parameter :
        query == null || query.isEmpty() ? new String[0] : query.split("&", -1)) {
      String[] sides = parameter.split("=", 2);
      if (sides.length < 2
          || (!VARIABLES.containsKey(sides[0]) && PGProperty.forName(sides[0]) == null)) {
        throw MlxException.usage(
            place + ": has an unknown parameter",
            Words.didYouMean(sides[0], new TreeSet<>(VARIABLES.keySet())));
      }
      settings.put(sides[0], Uris.decode(sides[1]));
    }
  }

  private MlxException malformed(String problem) {
    return MlxException.usage(
        place + ": " + problem, "Write it like postgresql://USER@HOST:PORT/DB#TABLE.");
  }

  private String take(String key, String otherwise) {
    return Objects.requireNonNullElse(settings.remove(key), otherwise);
  }

  private Connection connect() throws SQLException {
    Caller caller = context.caller();
    Path home = caller.directory().resolve(caller.setting("HOME").orElse("/nonexistent"));
    String host = take("host", "localhost").replaceAll("[\\[\\]]", "");
    String port = take("port", "5432");
    String user = take("user", System.getProperty("user.name", ""));
    String database = take("dbname", user);
    if (!host.matches("[\\w.:-]+")) {
      throw malformed("the host is not one name or address, and sockets are not supported");
    } else if (!port.matches("[1-9]\\d{0,4}") || Integer.parseInt(port) > HIGHEST_PORT) {
      throw malformed("the port is not a number up to " + HIGHEST_PORT);
    }
    Path passwords =
        caller.directory().resolve(take("passfile", home.resolve(".pgpass").toString()));
    String password =
        Optional.ofNullable(settings.remove("password"))
            .or(() -> Pgpass.find(passwords, List.of(host, port, database, user), context.notes()))
            .orElse("");
    String seconds = take("connect_timeout", String.valueOf(Database.patience(context)));

    Properties properties = new Properties();
    properties.putAll(
        Map.of(
            "user",
            user,
            "password",
            password,
            "loginTimeout",
            seconds,
            "connectTimeout",
            seconds));
    properties.putAll(
        Map.of(
            "ApplicationName",
            take("application_name", "mlx"),
            "tcpKeepAlive",
            "true",
            "cancelSignalTimeout",
            "1"));
    SSL_FILES.forEach(
        (key, file) ->
            properties.put(
                key,
                caller
                    .directory()
                    .resolve(take(key, home.resolve(".postgresql").resolve(file).toString()))
                    .toString()));
    properties.putAll(settings);
    String address = (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    try {
      return Objects.requireNonNull(
          new org.postgresql.Driver()
              .connect(
                  "jdbc:postgresql://" + address + "/" + URLEncoder.encode(database, UTF_8),
                  properties));
    } catch (SQLException e) {
      String state = String.valueOf(e.getSQLState());
      if (state.equals("28P01")
          || (password.isEmpty() && String.valueOf(e.getMessage()).contains("password"))) {
        throw MlxException.failure(
                place
                    + (password.isEmpty() ? ": the server wants a password" : ": wrong password")
                    + " for user '"
                    + user
                    + "'",
                "Give it in PGPASSWORD, or in ~/.pgpass.")
            .causedBy(e);
      }
      throw state.startsWith("28") || state.startsWith("3D") || state.startsWith("42")
          ? e
          : new SQLException(SqlErrors.message(e), SqlErrors.NO_CONNECTION, e);
    }
  }
}
