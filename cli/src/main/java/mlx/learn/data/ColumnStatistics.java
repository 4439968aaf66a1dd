package mlx.learn.data;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.stats.ColumnSketch;
import mlx.stats.Moments;

/**
 * The first pass over a training table: what its columns hold, in the rows that can be learned
 * from.
 *
 * @param rows the rows with a target and a weight above zero
 * @param unlabelled the rows with no target
 * @param weightless the rows with a weight of zero
 * @param weights those of the rows, if a column gives them
 * @param whole whether every weight is a whole number
 */
record ColumnStatistics(
    long rows,
    long unlabelled,
    long weightless,
    Moments weights,
    boolean whole,
    List<ColumnSketch> columns)
    implements Serializable {
  private static final int MOST_LEVELS = 10_000;

  /** Sketches these columns of the source, and counts the values of those that need it. */
  static ColumnStatistics of(
      TrainingRows source, List<Field> fields, Predicate<Field> needsLevels) {
    int[] capacities =
        fields.stream().mapToInt(field -> needsLevels.test(field) ? MOST_LEVELS : 0).toArray();
    boolean weighted = source.weight() != null;
    return source
        .select(fields)
        .reduce(part -> of(part, fields, capacities, weighted), ColumnStatistics::plus);
  }

  private static ColumnStatistics of(
      Iterator<TrainingRows.Usable> part, List<Field> fields, int[] capacities, boolean weighted) {
    List<ColumnSketch> columns =
        IntStream.range(0, fields.size())
            .mapToObj(c -> new ColumnSketch(fields.get(c), capacities[c], Integer.MAX_VALUE))
            .toList();
    long used = 0;
    long unlabelled = 0;
    long weightless = 0;
    Moments weights = new Moments();
    boolean whole = true;
    while (part.hasNext()) {
      TrainingRows.Usable rows = part.next();
      for (int c = 0; c < columns.size(); c++) {
        columns.get(c).add(finite(rows.fields().column(c)), rows.rows());
      }
      for (int r = 0; weighted && r < rows.weights().length; r++) {
        weights.add(rows.weights()[r]);
        whole &= rows.weights()[r] == Math.rint(rows.weights()[r]);
      }
      used += rows.rows().length;
      unlabelled += rows.unlabelled();
      weightless += rows.weightless();
    }
    return new ColumnStatistics(used, unlabelled, weightless, weights, whole, columns);
  }

  /** A learner takes an infinite value for a missing one. */
  private static Column finite(Column column) {
    for (int row = 0; column.type() == ColumnType.NUMBER && row < column.size(); row++) {
      if (Double.isInfinite(column.number(row))) {
        return Column.of(
            ColumnType.NUMBER,
            column.size(),
            at -> Double.isInfinite(column.number(at)) ? null : column.exact(at));
      }
    }
    return column;
  }

  private ColumnStatistics plus(ColumnStatistics other) {
    for (int c = 0; c < columns.size(); c++) {
      columns.get(c).add(other.columns.get(c));
    }
    return new ColumnStatistics(
        rows + other.rows,
        unlabelled + other.unlabelled,
        weightless + other.weightless,
        weights.addAll(other.weights),
        whole && other.whole,
        columns);
  }
}
