package mlx.metric;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.core.Iterators;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.stats.Group;

/** Operating points as batches with a column for every {@link Measure}, in its order. */
public final class PointTable {
  private static final List<Measure> MEASURES = List.of(Measure.values());

  public static final List<Field> FIELDS =
      MEASURES.stream()
          .map(
              each ->
                  new Field(
                      each.toString(), each.isCount() ? ColumnType.INTEGER : ColumnType.NUMBER))
          .toList();

  private PointTable() {}

  public static Batch of(List<OperatingPoint> points) {
    Column[] columns = new Column[FIELDS.size()];
    for (int c = 0; c < columns.length; c++) {
      Measure measure = MEASURES.get(c);
      columns[c] =
          Column.of(
              FIELDS.get(c).type(),
              points.size(),
              row -> Estimate.orNull(measure.at(points.get(row))));
    }
    return new Batch(points.size(), columns);
  }

  /**
   * The point at every distinct score of an ungrouped ranking. Spark makes those that do not fit.
   */
  public static Partitions<Batch> of(Engine engine, Ranking ranking) {
    Partitions<Segment> pieces =
        ranking.segments(Group.ALL).flatMap(whole -> whole.pieces(Batch.ROWS));
    if (pieces.isOnDriver()) {
      long points = pieces.collect().stream().mapToLong(piece -> piece.run().size()).sum();
      boolean small = engine.budget().isSmall(points * FIELDS.size() * Double.BYTES);
      pieces = small ? pieces : new Partitions.Distributed<>(pieces.rdd(engine));
    }
    return pieces.map(piece -> of(Iterators.toList(piece.points())));
  }

  /**
   * The point that is best by a measure. Of equals, it takes the one that is furthest from chance,
   * so that the best precision comes with the most recall that it allows.
   */
  public static Optional<OperatingPoint> best(Partitions<Batch> points, Measure measure) {
    return points
        .flatMap(
            batch ->
                best(IntStream.range(0, batch.rows()).mapToObj(row -> point(batch, row)), measure)
                    .stream()
                    .toList())
        .collect()
        .stream()
        .max(order(measure));
  }

  private static Optional<OperatingPoint> best(Stream<OperatingPoint> points, Measure measure) {
    return points.filter(point -> !Double.isNaN(measure.at(point))).max(order(measure));
  }

  private static Comparator<OperatingPoint> order(Measure measure) {
    int sign = measure.higherIsBetter() ? 1 : -1;
    return Comparator.<OperatingPoint>comparingDouble(point -> sign * measure.at(point))
        .thenComparingDouble(Measure.YOUDEN::at)
        .thenComparingDouble(OperatingPoint::threshold);
  }

  private static OperatingPoint point(Batch batch, int row) {
    ToDoubleFunction<Measure> count =
        measure -> batch.column(MEASURES.indexOf(measure)).number(row);
    return new OperatingPoint(
        batch.column(MEASURES.indexOf(Measure.THRESHOLD)).number(row),
        count.applyAsDouble(Measure.TP),
        count.applyAsDouble(Measure.FP),
        count.applyAsDouble(Measure.FN),
        count.applyAsDouble(Measure.TN));
  }
}
