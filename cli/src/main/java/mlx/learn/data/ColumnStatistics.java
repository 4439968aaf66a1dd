package mlx.learn.data;

import java.io.Serializable;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Seeds;

/**
 * The first pass over a training table: what its columns hold, in the rows that can be learned
 * from.
 *
 * @param rows the rows with a target and a weight above zero
 * @param unlabelled the rows with no target
 * @param weightless the rows with a weight of zero
 */
record ColumnStatistics(long rows, long unlabelled, long weightless, List<ColumnCount> columns)
    implements Serializable {
  private static final int MOST_LEVELS = 10_000;
  private static final int SAMPLE_ROWS = 50_000;
  private static final long SALT = 0x43454e53;

  /** Counts the columns at these positions of the source, and each value of those that need it. */
  static ColumnStatistics of(
      TrainingRows source, List<Field> fields, Predicate<Field> needsLevels) {
    int[] mostLevels =
        fields.stream().mapToInt(field -> needsLevels.test(field) ? MOST_LEVELS : 0).toArray();
    return take(source, fields, mostLevels, 1);
  }

  /** Counts every value of columns that have too many for {@link #of}, in a sample of the rows. */
  ColumnStatistics sampled(TrainingRows source, List<Field> fields) {
    int[] mostLevels = fields.stream().mapToInt(field -> 2 * SAMPLE_ROWS).toArray();
    return take(source, fields, mostLevels, (double) SAMPLE_ROWS / rows);
  }

  private static ColumnStatistics take(
      TrainingRows source, List<Field> fields, int[] mostLevels, double share) {
    List<ColumnType> types = fields.stream().map(Field::type).toList();
    return source
        .select(fields)
        .reduce(
            part -> {
              List<ColumnCount> columns =
                  IntStream.range(0, types.size())
                      .mapToObj(c -> new ColumnCount(types.get(c), mostLevels[c]))
                      .toList();
              long used = 0;
              long unlabelled = 0;
              long weightless = 0;
              while (part.hasNext()) {
                TrainingRows.Usable rows = part.next();
                int[] drawn =
                    IntStream.range(0, rows.rows().length)
                        .filter(r -> share >= 1 || Seeds.uniform(SALT, rows.rows()[r]) < share)
                        .toArray();
                IntStream.range(0, columns.size())
                    .forEach(c -> columns.get(c).add(rows.fields().column(c), rows.rows(), drawn));
                used += drawn.length;
                unlabelled += rows.unlabelled();
                weightless += rows.weightless();
              }
              return new ColumnStatistics(used, unlabelled, weightless, columns);
            },
            ColumnStatistics::plus);
  }

  private ColumnStatistics plus(ColumnStatistics other) {
    for (int c = 0; c < columns.size(); c++) {
      columns.get(c).add(other.columns.get(c));
    }
    return new ColumnStatistics(
        rows + other.rows, unlabelled + other.unlabelled, weightless + other.weightless, columns);
  }
}
