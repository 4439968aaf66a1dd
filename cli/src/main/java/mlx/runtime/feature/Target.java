package mlx.runtime.feature;

import java.io.Serializable;
import java.util.List;
import java.util.function.ToDoubleFunction;
import mlx.runtime.column.Field;
import mlx.score.CellReader;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;

/**
 * The prepared column that a member learned to predict.
 *
 * @param levels for an indexed column, the label that each code stands for; a code past them is a
 *     missing value
 */
public record Target(Field field, List<String> levels) implements Serializable {
  /** The label of a value in the column, or null where it stands for none. */
  public @Nullable String label(Object key) {
    if (levels.isEmpty() || !(key instanceof Long code)) {
      return CellReader.label(key);
    }
    return code >= 0 && code < levels.size() ? levels.get(code.intValue()) : null;
  }

  /**
   * Reads the column as the position of a class, or as the number to estimate. A missing value is
   * NaN, and a label that is no class comes after the last.
   */
  public ToDoubleFunction<InternalRow> reader(Outcome outcome, CellReader cells) {
    if (outcome.task() == Task.REGRESS) {
      return cells::number;
    }
    if (levels.isEmpty()) {
      return new LevelCodes(cells, outcome.classes())::of;
    }
    double[] classOfCode =
        levels.stream()
            .mapToDouble(
                level ->
                    outcome.classes().contains(level)
                        ? outcome.classes().indexOf(level)
                        : outcome.width())
            .toArray();
    return row -> {
      double code = cells.number(row);
      return code >= 0 && code < classOfCode.length ? classOfCode[(int) code] : Double.NaN;
    };
  }
}
