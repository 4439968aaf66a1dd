package mlx.score;

import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.Labels;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Reads one column of internal rows as a number or a label. The column must be {@link #widened}.
 */
public record CellReader(int ordinal, ColumnType type) implements Serializable {
  private static final double MICROS_A_DAY = 86_400e6;

  public static CellReader of(StructType schema, int ordinal) {
    return new CellReader(ordinal, ColumnType.of(schema.fields()[ordinal].dataType()));
  }

  /** The column in the one Spark type that mlx has for its kind, such as long for any integer. */
  public static Column widened(Column column, DataType type) {
    ColumnType kind = ColumnType.of(type);
    return kind == ColumnType.SPARSE ? column : column.cast(kind.sparkType());
  }

  /** The value, with a date as days since 1970; NaN where it is missing, infinite or no number. */
  public double number(InternalRow row) {
    if (row.isNullAt(ordinal)) {
      return Double.NaN;
    }
    return switch (type) {
      case INTEGER -> (double) row.getLong(ordinal);
      case NUMBER ->
          Double.isFinite(row.getDouble(ordinal)) ? row.getDouble(ordinal) + 0.0 : Double.NaN;
      case BOOLEAN -> row.getBoolean(ordinal) ? 1 : 0;
      case DATE -> row.getInt(ordinal);
      case TIMESTAMP -> row.getLong(ordinal) / MICROS_A_DAY;
      case TEXT, SPARSE, OTHER -> Double.NaN;
    };
  }

  /** The value as a key that is cheap to look up, and valid only until the next row. */
  public @Nullable Object key(InternalRow row) {
    if (row.isNullAt(ordinal)) {
      return null;
    }
    return switch (type) {
      case TEXT -> row.getUTF8String(ordinal);
      case INTEGER -> Long.valueOf(row.getLong(ordinal));
      case NUMBER ->
          Double.isNaN(row.getDouble(ordinal))
              ? null
              : Double.valueOf(row.getDouble(ordinal) + 0.0);
      case BOOLEAN -> Boolean.valueOf(row.getBoolean(ordinal));
      case DATE -> LocalDate.ofEpochDay(row.getInt(ordinal));
      case TIMESTAMP -> Instant.EPOCH.plus(row.getLong(ordinal), ChronoUnit.MICROS);
      case SPARSE, OTHER -> null;
    };
  }

  /** A key that outlives its row. */
  public static Object keep(Object key) {
    return key instanceof UTF8String text ? text.copy() : key;
  }

  /** A key as a class or level. */
  public static String label(Object key) {
    return key instanceof Double number ? Labels.of(number) : key.toString();
  }
}
