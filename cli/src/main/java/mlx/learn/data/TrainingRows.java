package mlx.learn.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.learn.data.TrainingSet.Grouping;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.FeatureEncoder;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Target;
import mlx.runtime.recipe.Recipe;
import mlx.score.CellReader;
import mlx.spark.RowPartitions;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A training table with the columns that every pass reads: row number, target, weight and order.
 */
public record TrainingRows(
    Table table, Target target, @Nullable Field weight, Recipe.@Nullable Grouping grouping) {
  /** Examples stay on the driver while they take less than this share of its heap. */
  private static final double HEAP_SHARE = 1.0 / 12;

  /** The basic columns, and then some others with a reader for each. */
  record Selection(Dataset<Row> rows, Basics basics, List<CellReader> cells) {}

  /** Reads the basic columns, which come first. */
  record Basics(Target target, CellReader label, CellReader order, String weightColumn)
      implements Serializable {
    long number(InternalRow row) {
      return row.getLong(0);
    }

    boolean hasTarget(InternalRow row) {
      if (label.type() == ColumnType.TEXT) {
        return !row.isNullAt(label.ordinal());
      }
      double value = label.number(row);
      return !Double.isNaN(value) && (target.levels().isEmpty() || value < target.levels().size());
    }

    double weight(InternalRow row) {
      double value = row.isNullAt(2) ? Double.NaN : row.getDouble(2);
      if (!(value >= 0 && Double.isFinite(value))) {
        throw MlxException.badData(
            "row "
                + number(row)
                + ": the weight '"
                + weightColumn
                + "' is "
                + (Double.isNaN(value) ? "missing" : value),
            "Weights must be 0 or more; fill or drop such rows with mlx recode.");
      }
      return value;
    }

    /** A row with no time counts as the earliest. */
    double order(InternalRow row) {
      double value = order.number(row);
      return Double.isNaN(value) ? -Double.MAX_VALUE : value;
    }
  }

  Grouping kindOfGrouping() {
    return grouping == null ? Grouping.ROWS : grouping.time() ? Grouping.TIME : Grouping.KEY;
  }

  Selection select(List<Field> fields) {
    StructType schema = table.rows().schema();
    List<Column> columns = new ArrayList<>();
    columns.add(Columns.col(Columns.ROW).cast("long"));
    columns.add(widened(target.field().name(), schema));
    columns.add(weight == null ? functions.lit(1.0) : Columns.col(weight.name()).cast("double"));
    columns.add(order(schema));
    int basics = columns.size();
    fields.forEach(field -> columns.add(widened(field.name(), schema)));
    Dataset<Row> rows = table.rows().select(columns.toArray(Column[]::new));
    StructType selected = rows.schema();
    return new Selection(
        rows,
        new Basics(
            target,
            CellReader.of(selected, 1),
            CellReader.of(selected, 3),
            weight == null ? "" : weight.name()),
        IntStream.range(basics, columns.size()).mapToObj(c -> CellReader.of(selected, c)).toList());
  }

  private static Column widened(String name, StructType schema) {
    return CellReader.widened(Columns.col(name), schema.apply(name).dataType());
  }

  private Column order(StructType schema) {
    if (grouping == null) {
      return widened(Columns.ROW, schema);
    }
    Column column = Columns.col(grouping.column());
    if (!grouping.time()) {
      return functions.xxhash64(column);
    }
    return table.field(grouping.column()).type() == ColumnType.TEXT
        ? column.try_cast("timestamp")
        : widened(grouping.column(), schema);
  }

  /** The second pass: encodes the rows, which will take about this many bytes. */
  public TrainingSet encode(Engine engine, TrainingSet.Schema schema, long bytes) {
    List<Feature> features = schema.features();
    List<Field> fields = Feature.fields(features);
    Selection selection = select(fields);
    Map<Field, CellReader> readers = new HashMap<>();
    for (int c = 0; c < fields.size(); c++) {
      readers.put(fields.get(c), selection.cells().get(c));
    }
    List<CellReader> cells =
        features.stream().map(feature -> readers.get(feature.field())).toList();
    Basics basics = selection.basics();
    Outcome outcome = schema.outcome();
    if (engine.cluster().isRemote() || bytes > HEAP_SHARE * Runtime.getRuntime().maxMemory()) {
      Partitions<Examples> spread =
          new Partitions.Spread<>(
              RowPartitions.rdd(selection.rows())
                  .mapPartitions(
                      rows ->
                          new ExampleBlocks(
                              rows, basics, outcome, new FeatureEncoder(features, cells))));
      return new TrainingSet(schema, spread.kept());
    }
    // Blocks are handed over in this JVM; a task's result would be serialised and parsed again.
    List<Examples> blocks =
        RowPartitions.gather(
            selection.rows(),
            rows -> new ExampleBlocks(rows, basics, outcome, new FeatureEncoder(features, cells)));
    return new TrainingSet(schema, new Partitions.Held<>(blocks));
  }
}
