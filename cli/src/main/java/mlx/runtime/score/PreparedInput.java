package mlx.runtime.score;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import mlx.engine.Engine;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Target;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Member;
import mlx.runtime.model.Model;
import mlx.runtime.recipe.History;
import mlx.runtime.recipe.Replay;
import mlx.score.CellReader;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A table made ready for a model: each member's recipe replayed, into hidden columns.
 *
 * @param rows the input's columns, untouched, among those that the replays added
 * @param hidden the columns to select from them, in the order that the layout counts in
 */
public record PreparedInput(Dataset<Row> rows, List<Column> hidden, Layout layout) {
  /**
   * Where things are among the hidden columns. The row number is first.
   *
   * @param features for each member, a reader for each feature
   * @param actual the prepared target, if the input can give it
   */
  public record Layout(
      List<List<CellReader>> features, @Nullable CellReader actual, Target target, List<Flag> flags)
      implements Serializable {}

  /** A boolean column that marks the rows to count for a note. */
  public record Flag(int ordinal, String what) implements Serializable {}

  private record Preparation(History history, List<Field> fields, Field target) {}

  /** Replays what the model's members need and the table lacks. */
  public static PreparedInput of(Engine engine, Model model, Table table, Replay.Mode mode) {
    Builder feed = new Builder(table);
    Map<Preparation, Replay.Replayed> done = new HashMap<>();
    List<List<CellReader>> features = new ArrayList<>();
    Map<String, Flag> flags = new LinkedHashMap<>();
    CellReader actual = null;
    Target target = model.members().get(0).target();
    for (Member member : model.members()) {
      List<Field> fields = Feature.fields(member.features());
      Preparation preparation = new Preparation(member.history(), fields, member.target().field());
      Replay.Replayed replayed = done.get(preparation);
      if (replayed == null) {
        String prefix = "_mlx" + done.size() + "_";
        replayed =
            Replay.onto(
                engine,
                table,
                feed.rows,
                member.recipe(),
                fields,
                preparation.target(),
                mode,
                prefix);
        done.put(preparation, replayed);
        feed.continueFrom(replayed.rows());
        replayed
            .failures()
            .forEach(
                failure ->
                    flags.computeIfAbsent(
                        failure.what(),
                        what -> new Flag(feed.add(failure.column()).ordinal(), what)));
      }
      Map<String, CellReader> readers = new HashMap<>();
      for (int c = 0; c < fields.size(); c++) {
        readers.put(fields.get(c).name(), feed.add(replayed.features().get(c)));
      }
      features.add(
          member.features().stream()
              .map(feature -> fitting(feature, readers.get(feature.column()), table))
              .toList());
      String actualColumn = replayed.actual();
      if (actual == null && actualColumn != null) {
        actual = feed.add(actualColumn);
        target = member.target();
      }
    }
    if (actual != null
        && model.outcome().task() == Task.REGRESS
        && !actual.type().isNumeric()
        && actual.type() != ColumnType.BOOLEAN) {
      engine
          .notes()
          .warn(
              "'"
                  + model.outcome().target()
                  + "' is "
                  + actual.type()
                  + " here, so it gives no actual values");
      actual = null;
    }
    return new PreparedInput(
        feed.rows, feed.hidden, new Layout(features, actual, target, List.copyOf(flags.values())));
  }

  private static CellReader fitting(Feature feature, @Nullable CellReader cells, Table table) {
    ColumnType found = Objects.requireNonNull(cells).type();
    boolean fits;
    if (feature.part() != null) {
      fits = found == ColumnType.DATE || found == ColumnType.TIMESTAMP;
    } else {
      fits =
          switch (feature.kind()) {
            case NUMBER -> found.isNumeric() || found == ColumnType.BOOLEAN;
            case CATEGORY -> found != ColumnType.SPARSE && found != ColumnType.OTHER;
            case SPARSE -> found == ColumnType.SPARSE;
          };
    }
    if (!fits) {
      throw MlxException.badData(
          table.name()
              + ": column '"
              + feature.column()
              + "' is "
              + found
              + ", but was "
              + feature.type()
              + " in training",
          "Correct its values, or change it with recode --cast.");
    }
    return cells;
  }

  /** The hidden columns, and then these. */
  public Dataset<Row> select(List<Column> more) {
    List<Column> columns = new ArrayList<>(hidden);
    columns.addAll(more);
    return rows.select(columns.toArray(Column[]::new));
  }

  private static final class Builder {
    private final List<Column> hidden = new ArrayList<>();
    private final Map<String, CellReader> added = new HashMap<>();
    private Dataset<Row> rows;
    private StructType schema;

    Builder(Table table) {
      rows = table.rows();
      schema = rows.schema();
      hidden.add(
          schema.getFieldIndex(Columns.ROW).isDefined()
              ? Columns.col(Columns.ROW).cast("long")
              : functions.lit(0L));
    }

    void continueFrom(Dataset<Row> replayed) {
      rows = replayed;
      schema = replayed.schema();
    }

    CellReader add(String column) {
      return added.computeIfAbsent(
          column,
          name -> {
            DataType type = schema.apply(name).dataType();
            hidden.add(CellReader.widened(Columns.col(name), type).as("_" + hidden.size()));
            return new CellReader(hidden.size() - 1, ColumnType.of(type));
          });
    }
  }
}
