package mlx.assess;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.metric.Band;
import mlx.metric.Curve;
import mlx.metric.Measure;
import mlx.metric.OperatingPoint;
import mlx.metric.PointTable;
import mlx.metric.Ranking;
import mlx.metric.ScoredRows;
import mlx.recipe.Expressions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Task;
import mlx.spark.SparkTypes;
import mlx.table.Grids;
import mlx.table.Table;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The table that {@code roc} writes.
 *
 * @param steps how many equal steps to take, or 0 for every distinct score or ten bands
 * @param positive with more than two classes, the one to judge against the rest
 * @param where an expression that the rows must meet
 * @param best the measure by which to keep one row for each model
 */
public record CurveTable(
    Curve curve,
    int steps,
    @Nullable String positive,
    @Nullable String where,
    @Nullable Measure best) {
  private static final int CALIBRATION_BANDS = 10;

  /** Every model's rows in turn, under a column {@code model} if there are several. */
  public Table of(Engine engine, List<Assessment> assessments) {
    List<Partitions<Batch>> parts = new ArrayList<>();
    List<Field> fields = new ArrayList<>(PointTable.FIELDS);
    for (Assessment assessment : assessments) {
      Ranking ranking = assessment.ranking(positive);
      Partitions<Batch> rows;
      if (curve == Curve.CALIBRATION) {
        Table bands = grid(engine, bands(assessment, ranking));
        fields = new ArrayList<>(bands.fields());
        rows = filter(engine, bands.batches(), fields);
      } else {
        rows = points(engine, assessment, ranking);
      }
      String name = assessment.name();
      parts.add(
          rows.map(
              batch -> batch.with(List.of(Column.of(ColumnType.TEXT, batch.rows(), row -> name)))));
    }
    assessments.stream()
        .map(each -> each.outcome().twoClasses() ? each.outcome().speltPositive() : positive)
        .distinct()
        .forEach(label -> engine.notes().note("the positive class is '" + label + "'"));
    List<String> shown = new ArrayList<>(assessments.size() == 1 ? List.of() : List.of("model"));
    shown.addAll(
        curve == Curve.CALIBRATION || best != null
            ? fields.stream().map(Field::name).toList()
            : curve.columns().stream().map(Measure::toString).toList());
    fields.add(new Field("model", ColumnType.TEXT));
    StructType schema = SparkTypes.schema(fields);
    Partitions<Batch> all = concatenate(engine, parts);
    Table.Rows rows =
        new Table.Rows(schema, OptionalLong.empty(), kept -> all.map(batch -> batch.only(kept)));
    return Table.fresh(
        engine,
        "the curve",
        rows.only(shown.stream().mapToInt(schema::fieldIndex).toArray(), shown));
  }

  /** The bands of the calibration curve: equal parts of the range from 0 to 1. */
  public List<Band> bands(Assessment assessment, Ranking ranking) {
    if (assessment.rows().scale() != ScoredRows.ScoreScale.PROBABILITY) {
      throw MlxException.badData(
          assessment.name()
              + ": calibration needs probabilities, and the scores are not all between 0 and 1",
          "Use evaluate --bins for the outcome rate in bands of any scores.");
    }
    return ranking.bands(steps == 0 ? CALIBRATION_BANDS : steps, Band.Spacing.EQUAL_WIDTH).get(0);
  }

  private static Table grid(Engine engine, List<Band> bands) {
    Grid.Builder grid = Grid.of(List.copyOf(bands.get(0).cells(Task.CLASSIFY).keySet()));
    bands.forEach(band -> grid.row(band.cells(Task.CLASSIFY).values().toArray()));
    return Grids.toTable(engine, grid.build());
  }

  private Partitions<Batch> points(Engine engine, Assessment assessment, Ranking ranking) {
    Partitions<Batch> points =
        steps == 0
            ? PointTable.of(engine, ranking)
            : held(ranking.at(assessment.rows().thresholds(steps)).get(0));
    if (best == null && steps == 0 && curve.hasOrigin()) {
      points = concatenate(engine, List.of(held(List.of(assessment.origin(ranking))), points));
    }
    points = filter(engine, points, PointTable.FIELDS);
    if (best != null) {
      OperatingPoint point =
          PointTable.best(points, best)
              .orElseThrow(
                  () ->
                      MlxException.badData(
                          assessment.name()
                              + ": no threshold "
                              + (where == null ? "has a " + best : "meets '" + where + "'"),
                          "Loosen --where, or leave out --best to see the whole curve."));
      return held(List.of(point));
    }
    return points;
  }

  private static Partitions<Batch> held(List<OperatingPoint> points) {
    return new Partitions.Held<>(List.of(PointTable.of(points)));
  }

  private Partitions<Batch> filter(Engine engine, Partitions<Batch> rows, List<Field> fields) {
    if (where == null) {
      return rows;
    }
    StructType schema = SparkTypes.schema(fields);
    Expressions.Computed condition = Expressions.compile(engine, where, schema, "the curve");
    if (SparkTypes.kind(condition.type()) != ColumnType.BOOLEAN) {
      throw MlxException.badData(
          "--where: '" + where + "' is not true or false",
          "Compare it with something, as in 'recall >= 0.8'.");
    }
    int[] reads = condition.reads().stream().mapToInt(schema::fieldIndex).toArray();
    Partitions.RemoteFunction<Batch, Column> test = condition.values();
    return rows.flatMap(
        batch -> {
          Column met = test.apply(batch.only(reads));
          return batch
              .pick(IntStream.range(0, batch.rows()).filter(row -> met.number(row) == 1).toArray())
              .slices(Batch.ROWS);
        });
  }

  private static Partitions<Batch> concatenate(Engine engine, List<Partitions<Batch>> parts) {
    return parts.stream().allMatch(Partitions::isOnDriver)
        ? new Partitions.Held<>(parts.stream().flatMap(part -> part.collect().stream()).toList())
        : new Partitions.Distributed<>(
            parts.stream().map(part -> part.rdd(engine)).reduce(JavaRDD::union).orElseThrow());
  }
}
