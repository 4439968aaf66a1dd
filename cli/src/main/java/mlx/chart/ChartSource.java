package mlx.chart;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.BooleanSpelling;
import mlx.stats.Levels;
import mlx.stats.TopKCounter;
import mlx.table.Table;

/** The table that one chart is drawn from, and what its reader must be told about it. */
final class ChartSource {
  private final Table table;

  private final Set<String> notes = new LinkedHashSet<>();

  ChartSource(Table table) {
    this.table = table;
  }

  /** These columns, in this order. A field may be listed many times. */
  Partitions<Batch> batches(List<Field> fields) {
    List<String> read = fields.stream().map(Field::name).distinct().toList();
    int[] positions = fields.stream().mapToInt(field -> read.indexOf(field.name())).toArray();
    return table.batches(read).map(batch -> batch.only(positions));
  }

  /** The commonest levels of a column that has too many to hold. */
  List<String> commonest(Field field, int most) {
    Engine engine = table.engine();
    return Levels.of(engine, batches(List.of(field)), 1, new TopKCounter(engine, most, 1))
        .get(0)
        .names();
  }

  /** What to show for a value: the level of an indexed column's code, or the source's spelling. */
  UnaryOperator<String> naming(Field field) {
    BooleanSpelling spelling = table.booleanSpelling(table.schema().fieldIndex(field.name()));
    Map<String, String> shown = new HashMap<>();
    table
        .recipe()
        .levels(field.name())
        .orElse(List.of())
        .forEach(level -> shown.put(Integer.toString(shown.size()), level));
    if (field.type() == ColumnType.BOOLEAN) {
      shown.putAll(Map.of("true", spelling.yes(), "false", spelling.no()));
    }
    return value -> shown.getOrDefault(value, value);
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
