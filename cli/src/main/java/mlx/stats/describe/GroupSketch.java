package mlx.stats.describe;

import java.io.Serializable;
import java.util.List;
import mlx.runtime.column.Column;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.ObjectColumn;
import mlx.stats.ColumnSketch;
import mlx.stats.Moments;
import mlx.stats.ValueCounts;

/**
 * What the pass behind {@code describe} learns of one column in one group of rows.
 *
 * @param moments empty unless the values have an order
 * @param sample the values of a sample of the rows, for when there are too many to count them all
 */
record GroupSketch(ColumnSketch column, Moments moments, ValueCounts sample)
    implements Serializable {
  private static final int KEPT_CHARACTERS = 80;

  GroupSketch(Field field, int capacity) {
    this(
        new ColumnSketch(field, capacity, KEPT_CHARACTERS),
        new Moments(),
        new ValueCounts(field.type(), Integer.MAX_VALUE, KEPT_CHARACTERS));
  }

  /** Adds the cells of the rows that have these numbers, and returns their keys. */
  long[] add(Column given, long[] numbers, int[] sampled) {
    // Decimals are described as doubles, whose keys are in order.
    Column cells =
        given instanceof ObjectColumn && given.type().isNumeric()
            ? NumberColumn.compute(given.size(), given::number)
            : given;
    if (cells.type().isNumeric() || cells.type().isTemporal()) {
      moments.add(cells);
    }
    sample.add(cells.pick(sampled));
    return column.add(cells, numbers);
  }

  static List<GroupSketch> merge(List<GroupSketch> into, List<GroupSketch> more) {
    for (int c = 0; c < into.size(); c++) {
      into.get(c).column.add(more.get(c).column);
      into.get(c).moments.addAll(more.get(c).moments);
      into.get(c).sample.add(more.get(c).sample);
    }
    return into;
  }
}
