package mlx.stats;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.LongColumn;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.SparseVector;
import mlx.runtime.column.TextColumn;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Seeds;
import mlx.spark.Hashes;
import mlx.table.Cells;
import org.jspecify.annotations.Nullable;

/**
 * How often each value occurs, by a 64-bit key. Past its capacity it keeps only the values whose
 * hash starts with enough zeros (Gibbons' distinct sampling), so that what it holds depends on the
 * values alone and not on their order or partitioning.
 */
public final class ValueCounts implements Serializable {
  private static final long SEED = 42;

  /** A value with its number of rows. A sparse or nested value is known only by its key. */
  public record ValueCount(long key, long rows, Object cell) {}

  private final ColumnType type;
  private final int capacity;
  private final int keptCharacters;
  private long[] keys = new long[8];
  private long[] counts = new long[8];

  /** The cells that their keys do not give. */
  private @Nullable Object[] cells = new Object[8];

  private int size;
  private int zeros;

  /** Longer text is counted whole, but kept only to {@code keptCharacters}. */
  public ValueCounts(ColumnType type, int capacity, int keptCharacters) {
    this.type = type;
    this.capacity = capacity;
    this.keptCharacters = keptCharacters;
  }

  /** Counts the cells that are not missing, and returns every row's key. */
  public long[] add(Column column) {
    long[] rowKeys = new long[column.size()];
    long[] byEntry = new long[column instanceof TextColumn text ? text.entries() : 0];
    boolean plain = column instanceof LongColumn || column instanceof NumberColumn;
    for (int row = 0; row < rowKeys.length; row++) {
      if (column.isMissing(row)) {
        rowKeys[row] = Long.MIN_VALUE;
        continue;
      }
      boolean hashed =
          !plain && (type != ColumnType.NUMBER || Math.abs(column.number(row)) >= 0x1p53);
      if (column instanceof TextColumn text) {
        int entry = text.codes()[row];
        byEntry[entry] = byEntry[entry] == 0 ? Hashes.of(text, entry, SEED) : byEntry[entry];
        rowKeys[row] = byEntry[entry];
      } else {
        rowKeys[row] = hashed ? hash(column.exact(row)) : SortKeys.of(column, row);
      }
      int at = row;
      add(rowKeys[row], 1, hashed ? () -> kept(column.exact(at)) : () -> null);
    }
    return rowKeys;
  }

  private static long hash(@Nullable Object cell) {
    if (cell instanceof SparseVector vector) {
      return hash(Cells.members(vector));
    } else if (cell instanceof List<?> items) {
      return items.stream().mapToLong(ValueCounts::hash).reduce(SEED, Seeds::hash);
    } else if (cell instanceof byte[] bytes) {
      return hash(Arrays.toString(bytes));
    }
    return Hashes.of(cell == null ? null : Labels.of(cell), SEED);
  }

  private @Nullable Object kept(@Nullable Object cell) {
    if (cell instanceof String text && text.codePointCount(0, text.length()) > keptCharacters) {
      return text.substring(0, text.offsetByCodePoints(0, keptCharacters));
    }
    return type.isScalar() ? cell : null;
  }

  /** Counts a value. Its cell is asked for only when the value is new. */
  private void add(long key, long rows, Supplier<@Nullable Object> cell) {
    long hash = Seeds.hash(0, key);
    if (Long.numberOfLeadingZeros(hash) < zeros) {
      return;
    }
    int slot = slot(key, hash);
    boolean fresh = counts[slot] == 0;
    counts[slot] += rows;
    if (fresh) {
      keys[slot] = key;
      cells[slot] = cell.get();
      if (2 * ++size > keys.length) {
        rebuild(2 * keys.length);
      }
      while (size > capacity) {
        zeros++;
        rebuild(keys.length);
      }
    }
  }

  public void add(ValueCounts other) {
    if (other.zeros > zeros) {
      zeros = other.zeros;
      rebuild(keys.length);
    }
    // Adding in another table's slot order would pile up in a table that is still small.
    if (other.keys.length > keys.length) {
      rebuild(other.keys.length);
    }
    other.slots().forEach(i -> add(other.keys[i], other.counts[i], () -> other.cells[i]));
  }

  private int slot(long key, long hash) {
    int slot = (int) hash & (keys.length - 1);
    while (counts[slot] != 0 && keys[slot] != key) {
      slot = (slot + 1) & (keys.length - 1);
    }
    return slot;
  }

  private void rebuild(int length) {
    long[] oldKeys = keys;
    long[] oldCounts = counts;
    @Nullable Object[] oldCells = cells;
    keys = new long[length];
    counts = new long[length];
    cells = new Object[length];
    size = 0;
    for (int i = 0; i < oldKeys.length; i++) {
      long hash = Seeds.hash(0, oldKeys[i]);
      if (oldCounts[i] != 0 && Long.numberOfLeadingZeros(hash) >= zeros) {
        int slot = slot(oldKeys[i], hash);
        keys[slot] = oldKeys[i];
        counts[slot] = oldCounts[i];
        cells[slot] = oldCells[i];
        size++;
      }
    }
  }

  /** Whether it holds every value. */
  public boolean isExact() {
    return zeros == 0;
  }

  long distinct() {
    return (long) size << zeros;
  }

  /** How many rows have a value that occurs fewer than so many times; else an estimate of it. */
  long rowsOfRarerThan(long times) {
    return slots().mapToLong(i -> counts[i]).filter(rows -> rows < times).sum() << zeros;
  }

  /** Whether no value occurs twice in so many rows, as far as those that are held can tell. */
  boolean allDiffer(long rows) {
    double error = isExact() ? 0 : 4 / Math.sqrt(size);
    return rowsOfRarerThan(2) == distinct() && distinct() >= (1 - error) * rows;
  }

  private IntStream slots() {
    return IntStream.range(0, keys.length).filter(i -> counts[i] != 0);
  }

  /** The values that it holds, each with its true count. */
  public Stream<ValueCount> entries() {
    return slots()
        .mapToObj(
            i ->
                new ValueCount(
                    keys[i],
                    counts[i],
                    Objects.requireNonNullElseGet(cells[i], () -> SortKeys.cell(keys[i], type))));
  }
}
