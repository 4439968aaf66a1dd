package mlx.learn.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.LongColumn;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.Reporter;
import mlx.runtime.column.TextColumn;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.FeatureEncoder;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Target;
import mlx.runtime.parse.ValueParser;
import mlx.runtime.recipe.Recipe;
import mlx.spark.Hashes;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * A training table with the columns that every pass reads: row number, target, weight and order.
 */
public record TrainingRows(
    Table table, Target target, @Nullable Field weight, Recipe.@Nullable Grouping grouping) {
  private static final long KEY_SEED = 42;

  /**
   * The rows of a batch that can be learned from: those with a target and a weight above zero.
   *
   * @param order what folds are cut by: a time, a hash of the key, or the row's number
   * @param unlabelled how many rows were left out for having no target
   * @param weightless how many were left out for a weight of zero
   */
  record Usable(
      Batch fields,
      Column labels,
      double[] weights,
      long[] rows,
      double[] order,
      int unlabelled,
      int weightless) {}

  TrainingSet.FoldBy kindOfGrouping() {
    return grouping == null
        ? TrainingSet.FoldBy.ROWS
        : grouping.time() ? TrainingSet.FoldBy.TIME : TrainingSet.FoldBy.KEY;
  }

  /** These columns of the usable rows. */
  Partitions<Usable> select(List<Field> fields) {
    List<String> names = new ArrayList<>(fields.stream().map(Field::name).toList());
    names.add(Field.ROW);
    names.add(target.field().name());
    names.add(grouping == null ? Field.ROW : grouping.column());
    names.addAll(weight == null ? List.of() : List.of(weight.name()));
    return table
        .batches(names)
        .map(
            new Selector(
                fields.size(),
                target.levels().size(),
                weight,
                kindOfGrouping() == TrainingSet.FoldBy.KEY));
  }

  /** Takes a batch of {@code width} fields, and then the row number, target, order and weight. */
  private record Selector(int width, int codes, @Nullable Field weight, boolean keyed)
      implements Partitions.RemoteFunction<Batch, Usable> {
    @Override
    public Usable apply(Batch all) {
      int[] labelled =
          IntStream.range(0, all.rows())
              .filter(row -> hasTarget(all.column(width + 1), row))
              .toArray();
      int[] kept =
          weight == null
              ? labelled
              : Arrays.stream(labelled).filter(row -> weight(all, row) > 0).toArray();
      Batch batch = kept.length == all.rows() ? all : all.pick(kept);
      return new Usable(
          batch.only(IntStream.range(0, width).toArray()),
          batch.column(width + 1),
          NumberColumn.compute(kept.length, row -> weight(batch, row)).values(),
          ((LongColumn) batch.column(width)).values(),
          order(batch.column(width + 2)),
          all.rows() - labelled.length,
          labelled.length - kept.length);
    }

    /** The last code of an indexed target stands for a missing value. */
    private boolean hasTarget(Column labels, int row) {
      double value = labels.number(row);
      return labels instanceof TextColumn
          ? !labels.isMissing(row)
          : Double.isFinite(value) && (codes == 0 || value < codes);
    }

    private double weight(Batch batch, int row) {
      double value = weight == null ? 1 : batch.column(width + 3).number(row);
      if (weight != null && !(value >= 0 && Double.isFinite(value))) {
        throw MlxException.badData(
            "row %s: the weight '%s' is %s"
                .formatted(
                    batch.column(width).get(row),
                    weight.name(),
                    Double.isNaN(value) ? "missing" : value),
            "Weights must be 0 or more; fill or drop such rows with mlx recode.");
      }
      return value;
    }

    /** A row with no time counts as the earliest. */
    private double[] order(Column column) {
      if (keyed) {
        return NumberColumn.compute(
                column.size(), row -> (double) Hashes.of(column.get(row), KEY_SEED))
            .values();
      }
      Column times =
          column instanceof TextColumn
              ? column.map(
                  ColumnType.TIMESTAMP,
                  Reporter.NONE,
                  text -> ValueParser.ISO.parse(text.toString(), ColumnType.TIMESTAMP))
              : column;
      return NumberColumn.compute(
              times.size(),
              row ->
                  Double.isFinite(times.number(row)) ? times.number(row) + 0.0 : -Double.MAX_VALUE)
          .values();
    }
  }

  /** The second pass: encodes the rows, which will take about this many bytes. */
  public TrainingSet encode(Engine engine, TrainingSet.Schema schema, long bytes) {
    List<FeatureEncoder> encoders =
        schema.features().stream().map(feature -> new FeatureEncoder(feature, List.of())).toList();
    Target labelling = target;
    Outcome outcome = schema.outcome();
    double unit = schema.weighting().unit();
    Partitions<Examples> blocks =
        select(schema.features().stream().map(Feature::field).toList())
            .map(
                rows -> {
                  Column[] encoded = new Column[encoders.size()];
                  Arrays.setAll(
                      encoded, f -> encoders.get(f).encode(rows.fields.column(f), Reporter.NONE));
                  return new Examples(
                      new Batch(rows.rows.length, encoded),
                      labelling.encode(outcome, rows.labels).values(),
                      unit == 1
                          ? rows.weights
                          : Arrays.stream(rows.weights).map(w -> w / unit).toArray(),
                      rows.rows,
                      rows.order);
                });
    return new TrainingSet(schema, engine.budget().keep(blocks, bytes), bytes);
  }
}
