package mlx.assess;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.metric.Band;
import mlx.metric.Curve;
import mlx.metric.Measure;
import mlx.metric.OperatingPoint;
import mlx.metric.PointTable;
import mlx.metric.Ranking;
import mlx.metric.ScoredRows;
import mlx.recipe.Expressions;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Task;
import mlx.spark.RowPartitions;
import mlx.table.Columns;
import mlx.table.Grids;
import mlx.table.Table;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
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
    List<Dataset<Row>> parts = new ArrayList<>();
    for (Assessment assessment : assessments) {
      Ranking ranking = assessment.ranking(positive);
      Dataset<Row> rows =
          curve == Curve.CALIBRATION
              ? filter(grid(engine, bands(assessment, ranking)))
              : points(engine, assessment, ranking);
      parts.add(
          assessments.size() == 1
              ? rows
              : rows.select(functions.lit(assessment.name()).as("model"), functions.col("*")));
    }
    assessments.stream()
        .map(each -> each.outcome().twoClasses() ? each.outcome().positive() : positive)
        .distinct()
        .forEach(label -> engine.notes().note("the positive class is '" + label + "'"));
    return Table.fresh(engine, "the curve", Table.Rows.of(concatenate(engine, parts)));
  }

  /** The bands of the calibration curve: equal parts of the range from 0 to 1. */
  public List<Band> bands(Assessment assessment, Ranking ranking) {
    if (assessment.rows().scale() != ScoredRows.Scale.PROBABILITY) {
      throw MlxException.badData(
          assessment.name()
              + ": calibration needs probabilities, and the scores are not all between 0 and 1",
          "Use evaluate --bins for the outcome rate in bands of any scores.");
    }
    return ranking.bands(steps == 0 ? CALIBRATION_BANDS : steps, Band.Cut.EQUAL_WIDTH).get(0);
  }

  private static Dataset<Row> grid(Engine engine, List<Band> bands) {
    Grid.Builder grid = Grid.of(List.copyOf(bands.get(0).cells(Task.CLASSIFY).keySet()));
    bands.forEach(band -> grid.row(band.cells(Task.CLASSIFY).values().toArray()));
    return Grids.toTable(engine, grid.build()).dataset().drop(Field.ROW);
  }

  private Dataset<Row> points(Engine engine, Assessment assessment, Ranking ranking) {
    Dataset<Row> points =
        steps == 0
            ? PointTable.of(engine, ranking)
            : PointTable.of(engine, ranking.at(assessment.rows().thresholds(steps)).get(0));
    if (best != null) {
      OperatingPoint point =
          PointTable.best(filter(points), best)
              .orElseThrow(
                  () ->
                      MlxException.badData(
                          assessment.name()
                              + ": no threshold "
                              + (where == null ? "has a " + best : "meets '" + where + "'"),
                          "Loosen --where, or leave out --best to see the whole curve."));
      return PointTable.of(engine, List.of(point));
    }
    if (steps == 0 && curve.hasOrigin()) {
      points =
          concatenate(
              engine, List.of(PointTable.of(engine, List.of(assessment.origin(ranking))), points));
    }
    return filter(points)
        .select(
            curve.columns().stream()
                .map(measure -> Columns.col(measure.toString()))
                .toArray(Column[]::new));
  }

  private Dataset<Row> filter(Dataset<Row> rows) {
    return where == null ? rows : rows.where(Expressions.column(where, rows, "the curve"));
  }

  /** Spark would start a job for the union of tables that are in memory. */
  private static Dataset<Row> concatenate(Engine engine, List<Dataset<Row>> parts) {
    List<InternalRow> rows = new ArrayList<>();
    for (Dataset<Row> part : parts) {
      Optional<List<InternalRow>> held = RowPartitions.held(part);
      if (held.isEmpty()) {
        return parts.stream().reduce(Dataset::union).orElseThrow();
      }
      rows.addAll(held.get());
    }

    return RowPartitions.inMemory(engine.spark(), parts.get(0).schema(), rows);
  }
}
