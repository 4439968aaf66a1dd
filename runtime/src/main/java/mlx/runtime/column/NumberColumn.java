package mlx.runtime.column;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Numbers, with NaN for a missing one. */
public record NumberColumn(double[] values) implements Column {
  private static final long EXACT = 1L << 53;

  /** A column of doubles, unless one of the numbers has more digits than a double keeps. */
  static Column of(int size, IntFunction<@Nullable Object> cells) {
    double[] values = new double[size];
    for (int row = 0; row < size; row++) {
      Object cell = cells.apply(row);
      if (cell instanceof BigDecimal
          || (cell instanceof Long n && Math.abs(n.doubleValue()) >= 1e15)) {
        int first = row;
        Column before = new NumberColumn(values);
        return ObjectColumn.of(
            ColumnType.NUMBER,
            size,
            at -> at < first ? before.get(at) : at == first ? cell : cells.apply(at));
      }
      values[row] = toDouble(cell);
    }
    return new NumberColumn(values);
  }

  /** Each row's number. */
  public static NumberColumn compute(int size, IntToDoubleFunction number) {
    double[] values = new double[size];
    Arrays.setAll(values, number);
    return new NumberColumn(values);
  }

  static NumberColumn join(List<Column> parts) {
    double[] all = new double[parts.stream().mapToInt(Column::size).sum()];
    int at = 0;
    for (Column part : parts) {
      System.arraycopy(((NumberColumn) part).values, 0, all, at, part.size());
      at += part.size();
    }
    return new NumberColumn(all);
  }

  /** A number or a truth value as a double; NaN if it is missing. */
  public static double toDouble(@Nullable Object cell) {
    if (cell instanceof Boolean truth) {
      return truth ? 1 : 0;
    }
    return cell == null ? Double.NaN : ((Number) cell).doubleValue();
  }

  /** The cell of a double, which is missing for NaN. */
  public static @Nullable Double cell(double value) {
    return Double.isNaN(value) ? null : value;
  }

  /** Whether the double is an integer that it holds exactly. */
  public static boolean isWhole(double value) {
    return value == Math.rint(value) && Math.abs(value) <= EXACT;
  }

  /** These values, in this order. */
  public static double[] pick(double[] values, int[] rows) {
    double[] picked = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      picked[i] = values[rows[i]];
    }
    return picked;
  }

  @Override
  public NumberColumn pick(int[] rows) {
    return new NumberColumn(pick(values, rows));
  }

  @Override
  public ColumnType type() {
    return ColumnType.NUMBER;
  }

  @Override
  public int size() {
    return values.length;
  }

  @Override
  public boolean isMissing(int row) {
    return Double.isNaN(values[row]);
  }

  @Override
  public @Nullable Object get(int row) {
    return cell(values[row]);
  }

  @Override
  public double number(int row) {
    return values[row];
  }
}
