package mlx.metric;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import mlx.core.Iterators;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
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

  private record ValuedPoint(OperatingPoint point, double value) implements Serializable {}

  private static final Comparator<ValuedPoint> ORDER =
      Comparator.comparingDouble(ValuedPoint::value)
          .thenComparingDouble(each -> Measure.YOUDEN.at(each.point))
          .thenComparingDouble(each -> each.point.threshold());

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

  /** The same, on the driver, in batches of the usual size. */
  public static Partitions<Batch> held(List<OperatingPoint> points) {
    return new Partitions.Held<>(of(points).slices(Batch.ROWS));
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
    int sign = measure.higherIsBetter() ? 1 : -1;
    int column = MEASURES.indexOf(measure);
    return best(
        points,
        batch ->
            NumberColumn.compute(batch.rows(), row -> sign * batch.column(column).number(row)));
  }

  /** The point with the largest of the values that are worked out from each batch. */
  public static Optional<OperatingPoint> best(
      Partitions<Batch> points, Partitions.RemoteFunction<Batch, Column> values) {
    return points
        .flatMap(
            batch -> {
              Column found = values.apply(batch);
              return IntStream.range(0, batch.rows())
                  .filter(row -> !found.isMissing(row) && !Double.isNaN(found.number(row)))
                  .mapToObj(row -> new ValuedPoint(point(batch, row), found.number(row) + 0.0))
                  .max(ORDER)
                  .stream()
                  .toList();
            })
        .collect()
        .stream()
        .max(ORDER)
        .map(ValuedPoint::point);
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
