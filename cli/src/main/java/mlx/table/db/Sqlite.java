package mlx.table.db;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import mlx.core.Cancellation;
import mlx.core.Context;
import mlx.core.Scratch;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.spark.SparkTypes;
import mlx.table.Cells;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.sqlite.BusyHandler;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteOpenMode;

/** An SQLite file, whose columns may hold values of any type whatever they declare. */
final class Sqlite extends Database {
  private final String place;
  private final @Nullable Path created;

  private Sqlite(Context context, Connection connection, String place, @Nullable Path created) {
    super(context, connection);
    this.place = place;
    this.created = created;
  }

  static Sqlite connect(Context context, String url, String place, boolean writing)
      throws SQLException {
    String name = url.substring("sqlite:".length());
    if (name.isEmpty() || name.equals(":memory:")) {
      throw MlxException.usage(place + ": names no file", "Write it like sqlite:shop.db#orders.");
    }
    // No shell expands a tilde in the middle of a word.
    Optional<String> home = context.caller().setting("HOME").filter(set -> name.startsWith("~/"));
    Path file =
        context
            .caller()
            .directory()
            .resolve(home.map(path -> path + name.substring(1)).orElse(name));
    boolean isNew = writing && create(context, file, name);
    if (!Files.exists(file)) {
      throw MlxException.cannotRead(name, new NoSuchFileException(name));
    }
    SQLiteConfig config = new SQLiteConfig();
    // Not read-only even to read, or the journal of a writer that was killed could not be undone.
    config.resetOpenMode(SQLiteOpenMode.CREATE);

    config.setGetGeneratedKeys(false);
    Connection connection = config.createConnection("jdbc:sqlite:" + file.toUri());
    BusyHandler.setHandler(connection, new LockWait(context));
    return new Sqlite(context, connection, place, isNew ? file : null);
  }

  /** SQLite's own wait cannot be interrupted. */
  private static final class LockWait extends BusyHandler {
    private static final Duration PAUSE = Duration.ofMillis(20);
    private final Cancellation cancellation;
    private final long pauses;

    LockWait(Context context) {
      cancellation = context.caller().cancellation();
      pauses = Duration.ofSeconds(patience(context)).dividedBy(PAUSE);
    }

    @Override
    protected int callback(int attempts) {
      LockSupport.parkNanos(PAUSE.toNanos());
      return attempts < pauses && !cancellation.isCancelled() ? 1 : 0;
    }
  }

  /** Makes the file unless it exists. SQLite would give it the umask of the resident JVM. */
  private static boolean create(Context context, Path file, String name) {
    try {
      Files.setPosixFilePermissions(Files.createFile(file), context.caller().newFilePermissions());
      return true;
    } catch (FileAlreadyExistsException e) {
      return false;
    } catch (IOException e) {
      throw MlxException.cannotWrite(name, e);
    }
  }

  @Override
  void begin(boolean writing) throws SQLException {
    // Plain statements, since the driver's commit would wait for the lock again to begin anew.
    execute(writing ? "BEGIN IMMEDIATE" : "PRAGMA query_only = 1");
    if (!writing) {
      execute("BEGIN");
    }
  }

  @Override
  void commit() throws SQLException {
    execute("COMMIT");
  }

  @Override
  void rollback() throws SQLException {
    // Not through execute, which refuses once the command is cancelled.
    try (Statement statement = connection.createStatement()) {
      statement.execute("ROLLBACK");
    }
  }

  @Override
  List<SqlTable> tables() throws SQLException {
    return strings(
            "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT GLOB ?",
            "sqlite_*")
        .stream()
        .map(this::newTable)
        .toList();
  }

  @Override
  boolean ignoresCase() {
    return true;
  }

  @Override
  SqlTable newTable(String name) {
    return new SqlTable(null, name, true);
  }

  @Override
  List<String> primaryKey(SqlTable table) throws SQLException {
    return strings("SELECT name FROM pragma_table_info(?) WHERE pk > 0 ORDER BY pk", table.name());
  }

  /** The driver would run the first of several statements, which a subquery cannot hold. */
  @Override
  List<SqlColumn> describe(String query) throws SQLException {
    connection.prepareStatement(subquery(query)).close();
    return super.describe(query);
  }

  /**
   * By SQLite's rules of affinity, with the names that programs use for what it has no type for.
   */
  @Override
  SqlColumn column(ResultSetMetaData meta, int c) throws SQLException {
    String declared = meta.getColumnTypeName(c).toUpperCase(Locale.ROOT);
    DataType type;
    if (declared.contains("INT")) {
      type = DataTypes.LongType;
    } else if (declared.matches(".*(CHAR|CLOB|TEXT|JSON|UUID).*")) {
      type = DataTypes.StringType;
    } else if (declared.contains("BLOB")) {
      type = DataTypes.BinaryType;
    } else if (declared.contains("BOOL")) {
      type = DataTypes.BooleanType;
    } else if (declared.equals("DATE")) {
      type = DataTypes.DateType;
    } else {
      type =
          declared.matches("DATETIME|TIMESTAMP.*") ? DataTypes.TimestampType : DataTypes.DoubleType;
    }
    return new SqlColumn(meta.getColumnLabel(c), declared, type, true);
  }

  @Override
  boolean storesDatesAsText() {
    return true;
  }

  @Override
  String declaration(StructField column) {
    return switch (SparkTypes.kind(column.dataType())) {
      case INTEGER -> "INTEGER";
      case NUMBER -> "REAL";
      case BOOLEAN -> "BOOLEAN";
      case DATE -> "DATE";
      case TIMESTAMP -> "TIMESTAMP";
      case TEXT, SPARSE, OTHER -> column.dataType() instanceof BinaryType ? "BLOB" : "TEXT";
    };
  }

  /** Any column takes any value, but its affinity turns numbers into text, or text into numbers. */
  @Override
  boolean suits(SqlColumn column, DataType values) {
    ColumnType from = SparkTypes.kind(values);
    return column.kind() == ColumnType.TEXT ? !from.isNumeric() : from != ColumnType.TEXT;
  }

  /** Foreign keys are not enforced unless a connection asks, so nothing cascades. */
  @Override
  void clear(SqlTable table) throws SQLException {
    execute("DELETE FROM " + quote(table));
  }

  @Override
  boolean undoesDefinitions() {
    return true;
  }

  @Override
  Object bound(Object cell, StructField column) {
    if (cell instanceof BigDecimal exact) {
      double nearest = exact.doubleValue();
      if (new BigDecimal(Cells.text(nearest)).compareTo(exact) != 0) {
        context
            .notes()
            .warn(
                place
                    + ": SQLite has no exact decimals, so column '"
                    + column.name()
                    + "' keeps only about 15 digits");
      }
      return nearest;
    }
    return cell instanceof Temporal ? Cells.text(cell) : cell;
  }

  /** Leaves no file behind if this command made it and wrote nothing. */
  @Override
  public void close() {
    super.close();
    if (created != null && created.toFile().length() == 0) {
      Scratch.deleteTree(created);
    }
  }
}
