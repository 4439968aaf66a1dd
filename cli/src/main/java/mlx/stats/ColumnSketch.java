package mlx.stats;

import java.io.Serializable;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.SparseColumn;
import mlx.runtime.column.TextColumn;

/** What one pass learns of a column's values, in bounded memory, for describe and for train. */
public final class ColumnSketch implements Serializable {
  private final Field field;
  private final ValueCounts values;
  private final boolean counted;
  private long rows;
  private long present;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private long leastLead = Long.MAX_VALUE;
  private long mostLead = Long.MIN_VALUE;
  private long entries;

  /** A sketch with {@link ValueCounts} of this capacity; at 0 it counts no values. */
  public ColumnSketch(Field field, int capacity, int keptCharacters) {
    this.field = field;
    this.values = new ValueCounts(field.type(), capacity, keptCharacters);
    this.counted = capacity > 0;
  }

  /** Adds the cells of the rows that have these numbers, and returns their keys, if counted. */
  public long[] add(Column column, long[] numbers) {
    rows += column.size();
    int[] words = new int[column instanceof TextColumn text ? text.entries() : 0];
    for (int row = 0; row < column.size(); row++) {
      if (column.isMissing(row)) {
        continue;
      }
      present++;
      if (column instanceof TextColumn text) {
        int entry = text.codes()[row];
        words[entry] = words[entry] == 0 ? words(text, entry) : words[entry];
        entries += words[entry];
      } else if (column instanceof SparseColumn vectors) {
        max = Math.max(max, vectors.sizes()[row]);
        entries += vectors.entries(row);
      } else {
        double value = column.number(row) + 0.0;
        min = value < min ? value : min;
        max = value > max ? value : max;
        leastLead = Math.min(leastLead, (long) value - numbers[row]);
        mostLead = Math.max(mostLead, (long) value - numbers[row]);
      }
    }
    return counted ? values.add(column) : new long[0];
  }

  private static int words(TextColumn text, int entry) {
    int words = 1;
    for (int i = text.starts()[entry]; i < text.ends()[entry]; i++) {
      words += text.bytes()[i] == ' ' ? 1 : 0;
    }
    return words;
  }

  public void add(ColumnSketch other) {
    rows += other.rows;
    present += other.present;
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    leastLead = Math.min(leastLead, other.leastLead);
    mostLead = Math.max(mostLead, other.mostLead);
    entries += other.entries;
    values.add(other.values);
  }

  public Field field() {
    return field;
  }

  public ValueCounts values() {
    return values;
  }

  public long present() {
    return present;
  }

  public long missing() {
    return rows - present;
  }

  /** An estimate, unless the values are exact. */
  public long distinct() {
    return Math.min(present, values.distinct());
  }

  public double min() {
    return min;
  }

  /** The greatest number, or a sparse column's size. */
  public double max() {
    return max;
  }

  /** The words of all the texts, or the entries of all the sparse vectors. */
  public long entries() {
    return entries;
  }

  /** Whether the column is the row number, give or take a constant. */
  boolean countsRows() {
    return field.type() == ColumnType.INTEGER && leastLead == mostLead;
  }
}
