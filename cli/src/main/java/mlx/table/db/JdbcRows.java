package mlx.table.db;

import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.spark.SparkTypes;
import mlx.table.Cells;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/** Reads a result set through standard JDBC, and maps its types to mlx's and back. */
final class JdbcRows implements Cursor {
  /**
   * Not every driver knows {@code java.time}, so the older classes are used from this year on.
   * Before it they follow the Julian calendar.
   */
  static final int FIRST_GREGORIAN_YEAR = 1583;

  private static final int CELL_BYTES = 16;

  private final ResultSet result;
  private final List<SqlColumn> columns;
  private boolean ended;

  JdbcRows(ResultSet result, List<SqlColumn> columns) {
    this.result = result;
    this.columns = columns;
  }

  static SqlColumn column(ResultSetMetaData meta, int c) throws SQLException {
    String name = meta.getColumnLabel(c);
    String declared = meta.getColumnTypeName(c);
    int sqlType = meta.getColumnType(c);
    if (sqlType == Types.DECIMAL || sqlType == Types.NUMERIC) {
      // A floating decimal has a precision, but no scale to go by.
      boolean floating = declared.equalsIgnoreCase("DECFLOAT");
      return SqlColumn.decimal(
          name, declared, floating ? 0 : meta.getPrecision(c), meta.getScale(c));
    }
    DataType type =
        switch (sqlType) {
          case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT -> DataTypes.LongType;
          case Types.REAL, Types.FLOAT, Types.DOUBLE -> DataTypes.DoubleType;
          case Types.BOOLEAN -> DataTypes.BooleanType;
          case Types.BIT -> meta.getPrecision(c) > 1 ? DataTypes.StringType : DataTypes.BooleanType;
          case Types.DATE -> DataTypes.DateType;
          case Types.TIMESTAMP -> DataTypes.TimestampNTZType;
          case Types.TIMESTAMP_WITH_TIMEZONE -> DataTypes.TimestampType;
          case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB ->
              declared.equalsIgnoreCase("UUID") ? DataTypes.StringType : DataTypes.BinaryType;
          default -> DataTypes.StringType;
        };
    return new SqlColumn(name, declared, type, sqlType == Types.BIGINT && !meta.isSigned(c));
  }

  /** The types of {@link Types} that could hold such values, best first. */
  static List<Integer> sqlTypes(DataType type) {
    if (type instanceof BinaryType) {
      return List.of(Types.LONGVARBINARY, Types.VARBINARY, Types.BLOB);
    } else if (type instanceof DecimalType) {
      return List.of(Types.DECIMAL, Types.NUMERIC);
    }
    return switch (SparkTypes.kind(type)) {
      case INTEGER -> List.of(Types.BIGINT);
      case NUMBER -> List.of(Types.DOUBLE, Types.FLOAT);
      case BOOLEAN -> List.of(Types.BOOLEAN, Types.BIT);
      case DATE -> List.of(Types.DATE);
      case TIMESTAMP -> List.of(Types.TIMESTAMP);
      case TEXT, SPARSE, OTHER -> List.of(Types.LONGVARCHAR, Types.VARCHAR);
    };
  }

  @Override
  public @Nullable Fetched next() throws SQLException {
    List<@Nullable Object[]> rows = new ArrayList<>();
    long bytes = 0;
    while (!ended && rows.size() < Batch.rowsFor(columns.size()) && bytes < BATCH_BYTES) {
      ended = !result.next();
      if (!ended) {
        @Nullable Object[] row = new Object[columns.size()];
        for (int c = 0; c < row.length; c++) {
          Object cell = cell(columns.get(c), c + 1);
          row[c] = result.wasNull() ? null : cell;
          bytes +=
              CELL_BYTES
                  + (cell instanceof String text
                      ? text.length()
                      : cell instanceof byte[] blob ? blob.length : 0);
        }
        rows.add(row);
      }
    }
    Column[] batch = new Column[columns.size()];
    Arrays.setAll(batch, c -> columns.get(c).of(rows.size(), row -> rows.get(row)[c]));
    return rows.isEmpty() ? null : new Fetched(new Batch(rows.size(), batch), bytes);
  }

  private @Nullable Object cell(SqlColumn column, int c) throws SQLException {
    if (column.loose()) {
      return result.getObject(c);
    } else if (column.type() instanceof DecimalType) {
      return result.getBigDecimal(c);
    }
    return switch (column.kind()) {
      case INTEGER -> Long.valueOf(result.getLong(c));
      case NUMBER -> number(result.getObject(c));
      case BOOLEAN -> Boolean.valueOf(result.getBoolean(c));
      case DATE, TIMESTAMP -> time(column, c);
      case TEXT -> result.getString(c);
      case SPARSE, OTHER -> result.getBytes(c);
    };
  }

  private static @Nullable Object number(@Nullable Object cell) {
    return cell instanceof Float single ? Double.valueOf(Cells.widen(single)) : cell;
  }

  private @Nullable Temporal time(SqlColumn column, int c) throws SQLException {
    if (column.type() instanceof TimestampType) {
      OffsetDateTime time = result.getObject(c, OffsetDateTime.class);
      return time == null ? null : time.toInstant();
    }
    Timestamp given = result.getTimestamp(c);
    if (given == null) {
      return null;
    }
    LocalDateTime time = given.toLocalDateTime();
    boolean julian = time.getYear() < FIRST_GREGORIAN_YEAR;
    if (column.kind() == ColumnType.DATE) {
      return julian ? result.getObject(c, LocalDate.class) : time.toLocalDate();
    }
    return (julian ? result.getObject(c, LocalDateTime.class) : time).toInstant(ZoneOffset.UTC);
  }
}
