package mlx.table.db;

import java.io.IOException;
import java.net.UnknownHostException;
import java.sql.SQLException;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.core.Context;
import mlx.core.Secrets;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** Gives a database's complaint its place, a remedy and the fitting exit status. */
final class SqlErrors {
  static final String NO_CONNECTION = "08001";
  static final String BAD_VALUE = "22000";
  static final String SYNTAX = "42601";
  private static final String NO_COLUMN = "42703";
  private static final String NO_TABLE = "42P01";
  private static final String NO_RIGHT = "42501";
  private static final String LOCKED = "55P03";
  private static final String READ_ONLY = "25006";
  private static final String DAMAGED = "XX001";

  /** Carries a failure out of a pass over rows. */
  static final class UncheckedSqlException extends RuntimeException {
    private final SQLException failure;

    UncheckedSqlException(SQLException failure) {
      super(failure);
      this.failure = failure;
    }
  }

  private SqlErrors() {}

  /** The error for an {@link SQLException}, checked or not. */
  static MlxException explain(Context context, String place, Exception thrown) {
    SQLException e =
        thrown instanceof UncheckedSqlException unchecked
            ? unchecked.failure
            : (SQLException) thrown;
    String state =
        e instanceof SQLiteException sqlite
            ? state(sqlite)
            : Objects.requireNonNullElse(e.getSQLState(), "");
    return byState(context, state, place + ": ", message(e)).causedBy(e);
  }

  private static MlxException byState(Context context, String state, String place, String said) {
    return switch (state) {
      case NO_CONNECTION ->
          MlxException.failure(
              place + "cannot connect: " + said,
              "Check the host and the port, and that the server is running.");
      case "3D000", "3F000" -> MlxException.failure(place + said, "Check its name.");
      case NO_TABLE, "42S02" ->
          MlxException.failure(place + said, "Check the table's name and its schema.");
      case NO_COLUMN, "42S22" ->
          MlxException.badData(place + said, "Check the column's name and its case.");
      case NO_RIGHT ->
          MlxException.failure(
              place + said, "Ask its owner for the right, or connect as another user.");
      case LOCKED ->
          MlxException.failure(
              place
                  + "is locked by another program, and still was after "
                  + Database.patience(context)
                  + " s",
              "Try again when it has finished, or raise MLX_DB_TIMEOUT.");
      case READ_ONLY ->
          MlxException.failure(
              place + said,
              "A query may only read, and an output needs a database that may be written.");
      case "2BP01" ->
          MlxException.badData(
              place + "the columns differ, and " + said,
              "Write the same columns, or drop what depends on the table.");
      case "42P07", "42S01" -> MlxException.failure(place + said, "Choose another name.");
      case "42809" -> MlxException.failure(place + said, "Name a table.");
      case DAMAGED ->
          MlxException.badData(place + said, "Check the name, or restore the database.");
      default -> byClass(state, place, said);
    };
  }

  private static MlxException byClass(String state, String place, String said) {
    if (state.startsWith("08") || state.startsWith("57P")) {
      return MlxException.failure(
          place + "the connection was lost: " + said,
          "Check the server, and run the command again.");
    } else if (state.startsWith("28")) {
      return MlxException.failure(
          place + "login refused: " + said, "Check the user and the password.");
    } else if (state.startsWith("22") || state.startsWith("23")) {
      return MlxException.badData(
          place + said, "Correct the value, or the column that it is meant for.");
    } else if (state.startsWith("42")) {
      return MlxException.usage(
          place + said,
          "Correct the name or the query. A query is one SELECT, in the database's own SQL.");
    }
    return MlxException.failure(place + said, "The database was left as it was.");
  }

  /** SQLite has codes of its own, and one for every mistake in a query. */
  private static String state(SQLiteException e) {
    String said = String.valueOf(e.getMessage());
    return switch (SQLiteErrorCode.getErrorCode(e.getErrorCode())) {
      case SQLITE_BUSY, SQLITE_LOCKED -> LOCKED;
      case SQLITE_READONLY -> READ_ONLY;
      case SQLITE_CANTOPEN, SQLITE_PERM -> NO_RIGHT;
      case SQLITE_NOTADB, SQLITE_CORRUPT -> DAMAGED;
      case SQLITE_CONSTRAINT, SQLITE_MISMATCH, SQLITE_TOOBIG -> BAD_VALUE;
      case SQLITE_ERROR ->
          said.contains("no such table")
              ? NO_TABLE
              : said.contains("no such column")
                  ? NO_COLUMN
                  : said.contains(" view") ? "42809" : SYNTAX;
      default -> "";
    };
  }

  /** What the server or the driver said, on one line. */
  static String message(SQLException e) {
    ServerErrorMessage server =
        e instanceof PSQLException postgres ? postgres.getServerErrorMessage() : null;
    if (server != null) {
      return Stream.of(server.getMessage(), server.getDetail(), server.getWhere())
          .filter(Objects::nonNull)
          .map(SqlErrors::line)
          .collect(Collectors.joining("; "));
    } else if (e instanceof PSQLException && e.getCause() instanceof IOException cause) {
      return cause instanceof UnknownHostException ? "no such host" : MlxException.reason(cause);
    }
    return line(
        String.valueOf(e.getMessage()).replaceFirst("(?s)^\\[SQLITE_\\w+] [^(]*\\((.*)\\)$", "$1"));
  }

  private static String line(String text) {
    return Words.shorten(Secrets.hide(text).replaceAll("\\s+", " "));
  }
}
