package mlx.stats;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import mlx.recipe.Frame;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.recipe.Slot;
import mlx.runtime.text.TermTable;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Exact quantiles and modes of many columns at once. */
public final class Quantiles {
  private Quantiles() {}

  /**
   * Each numeric column's quantiles, interpolated as numpy and R do by default. NaN for a column
   * without values.
   */
  public static double[][] quantiles(Frame frame, List<Slot> columns, double... shares) {
    OrderStatistics ranks =
        new OrderStatistics(frame, columns, columns.size(), Quantiles::rankEach);
    List<OrderStatistics.Query> queries = new ArrayList<>();
    for (int column = 0; column < columns.size(); column++) {
      long count = ranks.count(column);
      for (int i = 0; i < shares.length && count > 0; i++) {
        double position = shares[i] * (double) (count - 1);
        queries.add(new OrderStatistics.Query(column, (long) Math.floor(position)));
        queries.add(new OrderStatistics.Query(column, (long) Math.ceil(position)));
      }
    }
    Map<OrderStatistics.Query, OrderStatistics.Found> found = ranks.find(queries);
    Iterator<Long> keys =
        queries.stream().map(query -> Objects.requireNonNull(found.get(query)).key()).iterator();
    double[][] quantiles = new double[columns.size()][shares.length];
    for (int column = 0; column < columns.size(); column++) {
      long count = ranks.count(column);
      Arrays.fill(quantiles[column], Double.NaN);
      for (int i = 0; i < shares.length && count > 0; i++) {
        double low = Values.ranked(keys.next(), columns.get(column).kind());
        double high = Values.ranked(keys.next(), columns.get(column).kind());
        double fraction = (shares[i] * (double) (count - 1)) % 1;
        quantiles[column][i] = low == high ? low : low * (1 - fraction) + high * fraction;
      }
    }
    return quantiles;
  }

  private static void rankEach(@Nullable Object[] row, OrderStatistics.Sink sink) {
    for (int column = 0; column < row.length; column++) {
      if (row[column] != null) {
        sink.accept(column, Values.rank(row[column]));
      }
    }
  }

  /** Each column's commonest value, the smallest on a tie. Null for a column without values. */
  public static @Nullable Object[] modes(Frame frame, List<Slot> columns) {
    @Nullable Object[] modes = new Object[columns.size()];
    if (!columns.isEmpty()) {
      TermTable table =
          new TopKCounter(1, 1).of(frame, columns, counts -> row -> count(row, counts));
      for (int term = 0; term < table.size(); term++) {
        modes[table.group(term)] = decode(table.bytes(term), columns.get(table.group(term)).kind());
      }
    }
    return modes;
  }

  private static void count(@Nullable Object[] row, TermTable counts) {
    for (int column = 0; column < row.length; column++) {
      if (row[column] != null) {
        byte[] key = encode(row[column]);
        counts.increase(counts.intern(column, key, 0, key.length), 1);
      }
    }
  }

  /** Bytes that sort as the values do. */
  private static byte[] encode(Object cell) {
    return cell instanceof UTF8String text
        ? text.getBytes()
        : ByteBuffer.allocate(Long.BYTES).putLong(Values.rank(cell) ^ Long.MIN_VALUE).array();
  }

  private static Object decode(byte[] key, ColumnType kind) {
    if (kind == ColumnType.TEXT) {
      return UTF8String.fromBytes(key);
    }
    long rank = ByteBuffer.wrap(key).getLong() ^ Long.MIN_VALUE;
    return switch (kind) {
      case NUMBER -> Double.valueOf(Values.ranked(rank, kind));
      case BOOLEAN -> Boolean.valueOf(rank != 0);
      case DATE -> Integer.valueOf((int) rank);
      default -> Long.valueOf(rank);
    };
  }
}
