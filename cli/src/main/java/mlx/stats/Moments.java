package mlx.stats;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import mlx.recipe.Faults;
import mlx.recipe.Frame;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.recipe.Slot;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** The count, extremes, mean and variance of a column's values, whatever their order. */
public final class Moments implements Serializable {
  private final ExactSum sum = new ExactSum();
  private final ExactSum squares = new ExactSum();
  private long count;
  private @Nullable Object least;
  private @Nullable Object greatest;

  /** Summarises all the columns in one pass. */
  public static List<Moments> of(Frame frame, List<Slot> columns) {
    ColumnType[] kinds = columns.stream().map(Slot::kind).toArray(ColumnType[]::new);
    List<Moments> total = fresh(kinds.length);
    if (!columns.isEmpty()) {
      for (List<Moments> part : frame.scan(columns, rows -> summarise(rows, kinds))) {
        for (int i = 0; i < kinds.length; i++) {
          total.get(i).addAll(part.get(i));
        }
      }
    }
    return total;
  }

  private static List<Moments> fresh(int columns) {
    return Stream.generate(Moments::new).limit(columns).toList();
  }

  private static List<Moments> summarise(Iterator<@Nullable Object[]> rows, ColumnType[] kinds) {
    List<Moments> moments = fresh(kinds.length);
    while (rows.hasNext()) {
      @Nullable Object[] row = rows.next();
      for (int i = 0; i < kinds.length; i++) {
        if (row[i] != null) {
          moments.get(i).add(row[i], kinds[i]);
        }
      }
    }
    return moments;
  }

  private void add(Object cell, ColumnType kind) {
    count++;
    if (kind.isNumeric() || kind == ColumnType.BOOLEAN) {
      double value = Values.toDouble(cell);
      sum.add(value);
      squares.addSquare(value);
    }
    if (kind != ColumnType.SPARSE && kind != ColumnType.OTHER) {
      include(cell);
    }
  }

  private void include(Object cell) {
    if (least == null || compare(cell, least) < 0) {
      least = InternalRow.copyValue(cell);
    }
    if (greatest == null || compare(cell, greatest) > 0) {
      greatest = InternalRow.copyValue(cell);
    }
  }

  private static int compare(Object one, Object other) {
    return one instanceof UTF8String text
        ? text.binaryCompare((UTF8String) other)
        : Long.compare(Values.rank(one), Values.rank(other));
  }

  private void addAll(Moments other) {
    count += other.count;
    sum.addAll(other.sum);
    squares.addAll(other.squares);
    Stream.of(other.least, other.greatest).filter(Objects::nonNull).forEach(this::include);
  }

  public long count() {
    return count;
  }

  public @Nullable Object least() {
    return least;
  }

  public @Nullable Object greatest() {
    return greatest;
  }

  /** NaN if there are no values. */
  public double sum() {
    return count == 0 ? Double.NaN : sum.over(1);
  }

  /** NaN if there are no values. */
  public double mean() {
    return count == 0 ? Double.NaN : sum.over(count);
  }

  /** The mean, which a step cannot do without. */
  public double requireMean(String column) {
    if (count == 0) {
      throw Faults.noValues(column);
    }
    if (!Double.isFinite(mean()) || squares.exact().isEmpty()) {
      throw Faults.infinite(column);
    }
    return mean();
  }

  /** Over {@code count - lost}; NaN if that is not positive, or a value is infinite. */
  public double variance(int lost) {
    Optional<BigDecimal> first = sum.exact();
    Optional<BigDecimal> second = squares.exact();
    if (count <= lost || first.isEmpty() || second.isEmpty()) {
      return Double.NaN;
    }
    BigDecimal n = BigDecimal.valueOf(count);
    BigDecimal spread = second.get().multiply(n).subtract(first.get().pow(2));
    return Math.max(0, ExactSum.quotient(spread, n.multiply(BigDecimal.valueOf(count - lost))));
  }
}
