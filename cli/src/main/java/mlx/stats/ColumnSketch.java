package mlx.stats;

import java.io.Serializable;
import java.util.function.Supplier;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.stats.describe.Keys;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** What one pass learns of one column, in bounded memory. */
final class ColumnSketch implements Serializable {
  /** Longer text is counted whole but kept only to this many characters. */
  static final int KEPT_CHARACTERS = 80;

  final Field field;
  final ValueCounts values;

  /** The values of a sample of the rows, for when there are too many to count them all. */
  final ValueCounts sample;

  long missing;
  long present;
  long least = Long.MAX_VALUE;
  long most = Long.MIN_VALUE;
  double mean;
  double squares;

  ColumnSketch(Field field, int capacity) {
    this.field = field;
    this.values = new ValueCounts(capacity);
    this.sample = new ValueCounts(Integer.MAX_VALUE);
  }

  /** Counts a cell, and returns its key. */
  long add(InternalRow row, int column, DataType type, boolean sampled) {
    ColumnType kind = field.type();
    if (row.isNullAt(column)
        || (kind == ColumnType.NUMBER && Double.isNaN(row.getDouble(column)))) {
      missing++;
      return Long.MIN_VALUE;
    }
    long key = Keys.of(row, column, kind, type);
    Supplier<@Nullable String> text =
        kind == ColumnType.TEXT
            ? () -> row.getUTF8String(column).substring(0, KEPT_CHARACTERS).toString()
            : () -> null;
    values.add(key, 1, text);
    if (sampled) {
      sample.add(key, 1, text);
    }
    present++;
    least = Math.min(least, key);
    most = Math.max(most, key);
    if (kind.isNumeric()) {
      // Welford's update, which keeps its precision when the mean dwarfs the spread.
      double value = Keys.number(key, kind);
      double away = value - mean;
      mean += away / present;
      squares += away * (value - mean);
    }
    return key;
  }

  void add(ColumnSketch other) {
    missing += other.missing;
    if (other.present > 0) {
      double away = other.mean - mean;
      double share = (double) other.present / (present + other.present);
      squares += other.squares + away * away * present * share;
      mean += away * share;
      present += other.present;
      least = Math.min(least, other.least);
      most = Math.max(most, other.most);
      values.add(other.values);
      sample.add(other.sample);
    }
  }

  long distinct() {
    return Math.min(present, values.distinct());
  }
}
