package mlx.chart;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.table.Table;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The table that one chart is drawn from, and what its reader must be told about it. */
final class ChartSource {
  private final Table table;
  private final Function<String, Optional<List<String>>> levels;
  private final Set<String> notes = new LinkedHashSet<>();

  ChartSource(Table table, Function<String, Optional<List<String>>> levels) {
    this.table = table;
    this.levels = levels;
  }

  Dataset<Row> rows() {
    return table.dataset();
  }

  /** The name of each code, where the column was indexed. */
  Optional<List<String>> levelsOf(Field field) {
    return levels.apply(field.name());
  }

  void note(String note) {
    notes.add(note);
  }

  List<String> notes() {
    return List.copyOf(notes);
  }

  /** Counts the values that could not be drawn, and refuses a chart of none. */
  void account(long drawn, long missing, int columns) {
    if (drawn == 0) {
      throw nothingToDraw(
          missing == 0 ? "the table has no rows" : "every row lacks a value that the chart needs");
    }
    if (missing > 0) {
      note(
          columns == 1
              ? "left out " + Words.count(missing, "row") + " with a missing value"
              : "left out " + Words.count(missing, "missing value"));
    }
  }

  MlxException nothingToDraw(String why) {
    return MlxException.badData(
        table.name() + ": nothing to draw: " + why,
        "Check the columns with 'mlx describe', and any --where before this step.");
  }
}
