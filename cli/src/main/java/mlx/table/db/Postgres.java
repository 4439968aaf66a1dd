package mlx.table.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import mlx.core.Context;
import mlx.core.Progress;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.spark.SparkTypes;
import mlx.table.Cells;
import mlx.table.Table;
import mlx.table.parquet.PartStore;
import org.apache.parquet.io.InputFile;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.TimestampType;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;

/** PostgreSQL, which is read and written by COPY. */
final class Postgres extends Database {
  private static final int LONGEST_NAME = 63;
  private static final Set<String> DECIMALS = Set.of("numeric", "money", "numeric[]", "money[]");

  private final String place;
  private final PGConnection postgres;

  Postgres(Context context, Connection connection, String place) throws SQLException {
    super(context, connection);
    this.place = place;
    this.postgres = connection.unwrap(PGConnection.class);
  }

  /**
   * At this level COPY takes its snapshot once it has its locks. An older one would find a table
   * empty that was replaced meanwhile. A table with no key is scanned from its start each time.
   */
  @Override
  void begin(boolean writing) throws SQLException {
    super.begin(writing);
    execute(
        "SET TRANSACTION ISOLATION LEVEL READ COMMITTED"
            + (writing ? "" : ", READ ONLY")
            + "; SET LOCAL lock_timeout = '"
            + patience(context)
            + "s'; SET LOCAL synchronize_seqscans = off");
  }

  @Override
  void interrupt() {
    try {
      postgres.cancelQuery();
      connection.abort(Runnable::run);
    } catch (SQLException e) {
      // It is closed already.
    }
  }

  @Override
  List<SqlTable> tables() throws SQLException {
    List<SqlTable> tables = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet rows =
            statement.executeQuery(
                """
                SELECT nspname, relname, pg_table_is_visible(c.oid)
                FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
                WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'
                """)) {
      while (rows.next()) {
        tables.add(new SqlTable(rows.getString(1), rows.getString(2), rows.getBoolean(3)));
      }
    }
    return tables;
  }

  @Override
  SqlTable newTable(String name) throws SQLException {
    SqlTable table = super.newTable(name);
    requireShort(table.name());
    return table;
  }

  private void requireShort(String name) {
    if (name.getBytes(UTF_8).length > LONGEST_NAME) {
      throw MlxException.badData(
          place + ": PostgreSQL would cut the name '" + name + "' short",
          "Rename it, to at most " + LONGEST_NAME + " bytes.");
    }
  }

  /** Not as a prepared statement, in which JSON's {@code ?} operators would be parameters. */
  @Override
  List<SqlColumn> describe(String query) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      return columns(statement.executeQuery(subquery(query) + " LIMIT 0").getMetaData());
    }
  }

  @Override
  SqlColumn column(ResultSetMetaData meta, int c) throws SQLException {
    String name = meta.getColumnLabel(c);
    String declared = meta.getColumnTypeName(c);
    boolean array = meta.getColumnType(c) == Types.ARRAY;
    String element = array ? declared.replaceFirst("^_", "") : declared;
    SqlColumn column =
        switch (element) {
          case "numeric" ->
              SqlColumn.decimal(name, declared, meta.getPrecision(c), meta.getScale(c));
          case "money" -> SqlColumn.decimal(name, declared, 0, 0);
          default -> new SqlColumn(name, declared, scalar(element), false);
        };
    return array
        ? new SqlColumn(name, element + "[]", DataTypes.createArrayType(column.type()), false)
        : column;
  }

  /** Whether the column, or its arrays, hold what is sent as {@code numeric}. */
  static boolean isDecimal(SqlColumn column) {
    return DECIMALS.contains(column.declared());
  }

  private static DataType scalar(String declared) {
    return switch (declared) {
      case "int2", "int4", "int8", "smallserial", "serial", "bigserial" -> DataTypes.LongType;
      case "float4", "float8" -> DataTypes.DoubleType;
      case "bool" -> DataTypes.BooleanType;
      case "date" -> DataTypes.DateType;
      case "timestamp" -> DataTypes.TimestampNTZType;
      case "timestamptz" -> DataTypes.TimestampType;
      case "bytea" -> DataTypes.BinaryType;
      default -> DataTypes.StringType;
    };
  }

  @Override
  Cursor select(String query, boolean wholeTable, List<SqlColumn> columns, List<Integer> order)
      throws SQLException {
    if (wholeTable && order.isEmpty()) {
      // Workers would hand over their rows in another order each time.
      execute("SET LOCAL max_parallel_workers_per_gather = 0");
    }
    StringJoiner aliases = new StringJoiner(", ", "(", ")");
    StringJoiner values = new StringJoiner(", ");
    for (int c = 0; c < columns.size(); c++) {
      aliases.add("c" + (c + 1));
      values.add(sent("c" + (c + 1), columns.get(c)));
    }
    String sql =
        "COPY (SELECT %s FROM (\n%s\n) q%s%s) TO STDOUT (FORMAT binary)"
            .formatted(values, query, aliases, orderBy(order, "q.c"));
    return new BinaryCopy(postgres.getCopyAPI().copyOut(sql), columns, place, context.notes());
  }

  /**
   * The column in a type that {@link BinaryCopy} reads. Rarer types are spelt as psql shows them.
   */
  private static String sent(String alias, SqlColumn column) {
    if (column.type() instanceof ArrayType array) {
      return alias
          + (array.elementType() instanceof StringType
              ? "::text[]"
              : isDecimal(column) ? "::numeric[]" : "");
    } else if (column.kind() != ColumnType.TEXT) {
      return alias + (column.loose() ? "::numeric" : "");
    }
    return column.declared().matches("text|varchar|bpchar")
        ? alias + "::text"
        : "CASE num_nulls(%1$s) WHEN 0 THEN concat(%1$s) END".formatted(alias);
  }

  @Override
  String declaration(StructField column) {
    requireShort(column.name());
    return declaration(column.dataType());
  }

  private static String declaration(DataType type) {
    if (type instanceof DecimalType decimal) {
      return "numeric(" + decimal.precision() + ", " + decimal.scale() + ")";
    } else if (type instanceof ArrayType array && TextCopy.isFlat(array)) {
      return declaration(array.elementType()) + "[]";
    }
    return switch (SparkTypes.kind(type)) {
      case INTEGER -> "bigint";
      case NUMBER -> "double precision";
      case BOOLEAN -> "boolean";
      case DATE -> "date";
      case TIMESTAMP -> type instanceof TimestampType ? "timestamptz" : "timestamp";
      case TEXT, SPARSE, OTHER ->
          Cells.isNested(type) ? "jsonb" : type instanceof BinaryType ? "bytea" : "text";
    };
  }

  /** Unlike DELETE, it leaves no dead rows, and refuses where it would cascade to other tables. */
  @Override
  void clear(SqlTable table) throws SQLException {
    execute("TRUNCATE " + quote(table));
  }

  @Override
  Loader spool(Table table) throws IOException {
    PartStore store = new PartStore(table, table.batches());
    List<PartStore.PartFile> parts = new ArrayList<>();
    store.encode(new TextCopy(table.schema()), parts::add);
    long rows = parts.stream().mapToLong(PartStore.PartFile::rows).sum();
    return target -> {
      CopyIn copy = postgres.getCopyAPI().copyIn("COPY " + target + " FROM STDIN");
      try (Progress progress = context.progress("loading", rows)) {
        for (PartStore.PartFile part : parts) {
          progress.advance(store.join(part, (file, count) -> send(file, copy)));
        }
      }
      return copy.endCopy();
    };
  }

  private static void send(InputFile part, CopyIn copy) throws IOException {
    byte[] buffer = new byte[1 << 16];
    try (InputStream in = part.newStream()) {
      for (int size = in.read(buffer); size >= 0; size = in.read(buffer)) {
        copy.writeToCopy(buffer, 0, size);
      }
    } catch (SQLException e) {
      throw new SqlErrors.UncheckedSqlException(e);
    }
  }

  /** With no rollback first, which would wait for an unfinished COPY. The server does its own. */
  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException e) {
      // It is gone already.
    }
  }
}
