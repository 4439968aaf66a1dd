package mlx.runtime.column;

import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Values that no array of primitives holds: exact decimals, bytes, and nested values. A struct or
 * an array is a list, and a map is a list of lists of a key and a value.
 */
public record ObjectColumn(ColumnType type, @Nullable Object[] values) implements Column {
  static ObjectColumn of(ColumnType type, int size, IntFunction<@Nullable Object> cells) {
    @Nullable Object[] values = new Object[size];
    for (int row = 0; row < size; row++) {
      values[row] = cells.apply(row);
    }
    return new ObjectColumn(type, values);
  }

  @Override
  public int size() {
    return values.length;
  }

  @Override
  public boolean isMissing(int row) {
    return values[row] == null;
  }

  @Override
  public @Nullable Object get(int row) {
    return type == ColumnType.NUMBER ? NumberColumn.cell(number(row)) : values[row];
  }

  @Override
  public @Nullable Object exact(int row) {
    return values[row];
  }

  @Override
  public double number(int row) {
    return type == ColumnType.NUMBER ? NumberColumn.toDouble(values[row]) : Double.NaN;
  }

  @Override
  public ObjectColumn pick(int[] rows) {
    return of(type, rows.length, i -> values[rows[i]]);
  }
}
