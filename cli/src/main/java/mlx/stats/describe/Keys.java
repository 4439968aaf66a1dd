package mlx.stats.describe;

import java.time.LocalDate;
import mlx.runtime.column.ColumnType;
import mlx.table.Cells;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.sql.catalyst.expressions.XxHash64Function;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.types.DataType;

/**
 * Each cell as one long. For numbers, dates and truth values the key is the value, in an order that
 * matches; for anything else it is a hash.
 */
final class Keys {
  private static final long SEED = 42;

  private Keys() {}

  /** The key of a cell that is not null, in a column of mlx's own Spark type for its kind. */
  static long of(InternalRow row, int column, ColumnType kind, DataType type) {
    return switch (kind) {
      case INTEGER, TIMESTAMP -> row.getLong(column);
      case NUMBER -> flip(Double.doubleToLongBits(row.getDouble(column) + 0.0));
      case BOOLEAN -> row.getBoolean(column) ? 1 : 0;
      case DATE -> row.getInt(column);
      case TEXT -> XXH64.hashUTF8String(row.getUTF8String(column), SEED);
      case SPARSE, OTHER -> XxHash64Function.hash(row.get(column, type), type, SEED, false, false);
    };
  }

  /** Turns a double's bits into a long that sorts as the double does, and back. */
  private static long flip(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  static boolean isOrdered(ColumnType kind) {
    return kind.isNumeric() || kind == ColumnType.DATE || kind == ColumnType.TIMESTAMP;
  }

  static double number(long key, ColumnType kind) {
    return kind == ColumnType.NUMBER ? Double.longBitsToDouble(flip(key)) : (double) key;
  }

  /** The value behind a key that is not a hash, as text. */
  static String spell(long key, ColumnType kind) {
    return switch (kind) {
      case NUMBER -> Cells.text(number(key, kind));
      case BOOLEAN -> Boolean.toString(key == 1);
      case DATE -> LocalDate.ofEpochDay(key).toString();
      case TIMESTAMP -> Cells.text(DateTimeUtils.microsToInstant(key));
      default -> Long.toString(key);
    };
  }
}
