package mlx.learn.data;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.SparseColumn;
import mlx.runtime.column.TextColumn;
import org.jspecify.annotations.Nullable;

/** What one pass learns of one column, to decide whether and how it can be a feature. */
final class ColumnCount implements Serializable {
  private static final int TEXTS_TO_READ = 200;

  private final ColumnType type;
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
  ColumnCount(ColumnType type, int mostLevels) {
    this.type = type;
    this.mostLevels = mostLevels;
    counts = mostLevels > 0 ? new HashMap<>() : null;
  }

  /** Counts these rows of a column, whose rows have these numbers. */
  void add(Column column, long[] numbers, int[] rows) {
    if (column instanceof TextColumn text) {
      addTexts(text, rows);
      return;
    }
    for (int row : rows) {
      double value = column.number(row) + 0.0;
      if (column instanceof SparseColumn vectors && !vectors.isMissing(row)) {
        max = Math.max(max, vectors.sizes()[row]);
        entries += vectors.entries(row);
        present++;
      } else if (Double.isFinite(value)) {
        min = value < min ? value : min;
        max = value > max ? value : max;
        leastLead = Math.min(leastLead, (long) value - numbers[row]);
        mostLead = Math.max(mostLead, (long) value - numbers[row]);
        present++;
        if (counts != null) {
          count(
              column instanceof NumberColumn ? value : Objects.requireNonNull(column.exact(row)),
              1);
        }
      }
    }
  }

  private void addTexts(TextColumn text, int[] rows) {
    int[] uses = new int[text.entries()];
    for (int row : rows) {
      int code = text.codes()[row];
      if (code >= 0) {
        uses[code]++;
        present++;
        if (texts < TEXTS_TO_READ) {
          texts++;
          words += text.entry(code).chars().filter(c -> c == ' ').count() + 1;
        }
      }
    }
    for (int code = 0; code < uses.length && counts != null; code++) {
      if (uses[code] > 0) {
        count(text.entry(code), uses[code]);
      }
    }
  }

  private void count(Object key, long rows) {
    if (counts != null) {
      long[] count = counts.get(key);
      if (count != null) {
        count[0] += rows;
      } else if (counts.size() < mostLevels) {
        counts.put(key, new long[] {rows});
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
    return type == ColumnType.INTEGER && leastLead == mostLead;
  }

  /** The mean number of words in the first texts. */
  double meanWords() {
    return texts == 0 ? 0 : (double) words / texts;
  }

  /** Whether values were to be counted, and there were too many. */
  boolean overflowed() {
    return mostLevels > 0 && counts == null;
  }

  /** The rows of each value, by its cell; empty if they were not counted. */
  Map<Object, Long> values() {
    Map<Object, Long> values = new HashMap<>();
    if (counts != null) {
      counts.forEach((key, count) -> values.put(key, count[0]));
    }
    return values;
  }
}
