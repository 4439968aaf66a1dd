package mlx.assess;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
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
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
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
 * @param best the measure or expression by which to keep one row for each model
 */
public record CurveTable(
    Curve curve,
    int steps,
    @Nullable String positive,
    @Nullable String where,
    @Nullable String best) {
  private static final int CALIBRATION_BANDS = 10;

  /** Refuses a {@code best} that is the name of no measure. */
  public CurveTable {
    best = new ThresholdRule(where, best).best();
  }

  /** Every model's rows in turn, under a column {@code model} if there are several. */
  public Table of(Engine engine, List<Assessment> assessments) {
    List<Partitions<Batch>> parts = new ArrayList<>();
    ThresholdRule rule = new ThresholdRule(where, best);
    List<Field> fields = new ArrayList<>(PointTable.FIELDS);
    if (best != null && !rule.isByMeasure()) {
      fields.add(new Field(ThresholdRule.VALUE, ColumnType.NUMBER));
    }
    for (Assessment assessment : assessments) {
      Ranking ranking = assessment.ranking(positive);
      Partitions<Batch> rows;
      if (curve == Curve.CALIBRATION) {
        Table bands = grid(engine, bands(assessment, ranking));
        fields = new ArrayList<>(bands.fields());
        rows = rule.filter(engine, bands.batches(), fields);
      } else {
        rows = points(engine, assessment, ranking, rule);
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

  private Partitions<Batch> points(
      Engine engine, Assessment assessment, Ranking ranking, ThresholdRule rule) {
    Partitions<Batch> points =
        steps == 0
            ? PointTable.of(engine, ranking)
            : PointTable.held(ranking.at(assessment.rows().thresholds(steps)).get(0));
    // Where every threshold loses money, the best is to flag no row.
    if (steps == 0 && (best == null ? curve.hasOrigin() : !rule.isByMeasure())) {
      points =
          concatenate(
              engine, List.of(PointTable.held(List.of(assessment.origin(ranking))), points));
    }
    if (best == null) {
      return rule.filter(engine, points, PointTable.FIELDS);
    }
    OperatingPoint point =
        rule.choose(engine, points).orElseThrow(() -> rule.unmet(assessment.name()));
    Partitions<Batch> chosen = PointTable.held(List.of(point));
    double value = rule.valueAt(engine, point);
    return rule.isByMeasure()
        ? chosen
        : chosen.map(batch -> batch.with(List.of(new NumberColumn(new double[] {value}))));
  }

  private static Partitions<Batch> concatenate(Engine engine, List<Partitions<Batch>> parts) {
    return parts.stream().allMatch(Partitions::isOnDriver)
        ? new Partitions.Held<>(parts.stream().flatMap(part -> part.collect().stream()).toList())
        : new Partitions.Distributed<>(
            parts.stream().map(part -> part.rdd(engine)).reduce(JavaRDD::union).orElseThrow());
  }
}
