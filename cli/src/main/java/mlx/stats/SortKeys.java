package mlx.stats;

import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.LongColumn;

/** Longs that sort as the cells do, for any scalar but text. */
public final class SortKeys {
  private SortKeys() {}

  /** The key of a cell that is not missing. */
  public static long of(Column column, int row) {
    // Adding zero makes -0.0 equal to 0.0.
    return column instanceof LongColumn longs
        ? longs.values()[row]
        : flip(Double.doubleToLongBits(column.number(row) + 0.0));
  }

  /** The cell that has this key. */
  public static Object cell(long key, ColumnType type) {
    return type == ColumnType.NUMBER
        ? Double.valueOf(Double.longBitsToDouble(flip(key)))
        : LongColumn.decode(key, type);
  }

  private static long flip(long bits) {
    return bits ^ ((bits >> 63) & Long.MAX_VALUE);
  }
}
