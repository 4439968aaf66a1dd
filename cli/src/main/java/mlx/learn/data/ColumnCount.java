package mlx.learn.data;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import mlx.runtime.column.ColumnType;
import mlx.score.CellReader;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/** What one pass learns of one column, to decide whether and how it can be a feature. */
final class ColumnCount implements Serializable {
  private static final int TEXTS_TO_READ = 200;

  private final CellReader cells;
  private final int mostLevels;
  private @Nullable HashMap<Object, long[]> counts;
  private long present;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private long leastLead = Long.MAX_VALUE;
  private long mostLead = Long.MIN_VALUE;
  private long entries;
  private long texts;
  private long words;

  /** Counts each value too, while there are no more than {@code mostLevels} distinct ones. */
  ColumnCount(CellReader cells, int mostLevels) {
    this.cells = cells;
    this.mostLevels = mostLevels;
    counts = mostLevels > 0 ? new HashMap<>() : null;
  }

  void add(InternalRow row, long rowNumber) {
    if (row.isNullAt(cells.ordinal())) {
      return;
    }
    if (cells.type() == ColumnType.SPARSE) {
      InternalRow vector = row.getStruct(cells.ordinal(), 3);
      max = Math.max(max, vector.getInt(0));
      entries += vector.isNullAt(1) ? 0 : vector.getArray(1).numElements();
    } else if (cells.type() != ColumnType.TEXT) {
      double value = cells.number(row);
      if (Double.isNaN(value)) {
        return;
      }
      min = value < min ? value : min;
      max = value > max ? value : max;
      leastLead = Math.min(leastLead, (long) value - rowNumber);
      mostLead = Math.max(mostLead, (long) value - rowNumber);
    } else if (texts < TEXTS_TO_READ) {
      texts++;
      words +=
          row.getUTF8String(cells.ordinal()).toString().chars().filter(c -> c == ' ').count() + 1;
    }
    present++;
    Object key = counts == null ? null : cells.key(row);
    if (key != null) {
      count(key, 1);
    }
  }

  private void count(Object key, long rows) {
    if (counts != null) {
      long[] count = counts.get(key);
      if (count != null) {
        count[0] += rows;
      } else if (counts.size() < mostLevels) {
        counts.put(CellReader.keep(key), new long[] {rows});
      } else {
        counts = null;
      }
    }
  }

  void add(ColumnCount other) {
    present += other.present;
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    leastLead = Math.min(leastLead, other.leastLead);
    mostLead = Math.max(mostLead, other.mostLead);
    entries += other.entries;
    texts += other.texts;
    words += other.words;
    if (other.counts == null) {
      counts = null;
    } else {
      other.counts.forEach((key, count) -> count(key, count[0]));
    }
  }

  long present() {
    return present;
  }

  double min() {
    return min;
  }

  /** The greatest value, or a sparse column's size. */
  double max() {
    return max;
  }

  /** The entries of a sparse column that are not zero. */
  long entries() {
    return entries;
  }

  /** Whether the column is the row number, give or take a constant. */
  boolean countsRows() {
    return cells.type() == ColumnType.INTEGER && leastLead == mostLead;
  }

  /** The mean number of words in the first texts. */
  double meanWords() {
    return texts == 0 ? 0 : (double) words / texts;
  }

  /** Whether values were to be counted, and there were too many. */
  boolean overflowed() {
    return mostLevels > 0 && counts == null;
  }

  /** The rows of each value, by {@link CellReader#key}; empty if they were not counted. */
  Map<Object, Long> values() {
    Map<Object, Long> values = new HashMap<>();
    if (counts != null) {
      counts.forEach((key, count) -> values.put(key, count[0]));
    }
    return values;
  }
}
