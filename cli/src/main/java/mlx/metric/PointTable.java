package mlx.metric;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import mlx.engine.Engine;
import mlx.spark.RowPartitions;
import mlx.stats.Group;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Operating points as a table with a column for every {@link Measure}. */
public final class PointTable {
  private static final int PIECE = 50_000;
  private static final List<Measure> MEASURES = List.of(Measure.values());

  private PointTable() {}

  /** A few points that are already on the driver. */
  public static Dataset<Row> of(Engine engine, List<OperatingPoint> points) {
    return RowPartitions.inMemory(
        engine.spark(), schema(), points.stream().map(PointTable::row).toList());
  }

  /** The point at every distinct score of an ungrouped ranking. A long table stays in Spark. */
  public static Dataset<Row> of(Engine engine, Ranking ranking) {
    ScoreShards<Segment> segments = ranking.segments(Group.ALL);
    if (segments instanceof ScoreShards.Spread<Segment> spread) {
      return of(engine, spread.pieces());
    }
    List<Segment> pieces =
        segments.map(whole -> whole.pieces(PIECE)).stream().flatMap(List::stream).toList();
    if (pieces.size() > 1) {
      JavaSparkContext spark = JavaSparkContext.fromSparkContext(engine.spark().sparkContext());
      return of(engine, spark.parallelize(pieces, pieces.size()));
    }
    List<OperatingPoint> points = new ArrayList<>();
    pieces.forEach(piece -> piece.points().forEachRemaining(points::add));
    return of(engine, points);
  }

  private static Dataset<Row> of(Engine engine, JavaRDD<Segment> segments) {
    JavaRDD<InternalRow> rows = segments.flatMap(Segment::points).map(PointTable::row);
    return engine.spark().internalCreateDataFrame(rows.rdd(), schema(), false);
  }

  /**
   * The point of such a table that is best by a measure. Of equals, it takes the one that is
   * furthest from chance, so that the best precision comes with the most recall that it allows.
   */
  public static Optional<OperatingPoint> best(Dataset<Row> points, Measure measure) {
    return RowPartitions.map(points, rows -> best(rows, measure)).stream()
        .flatMap(List::stream)
        .max(order(measure));
  }

  private static List<OperatingPoint> best(Iterator<InternalRow> rows, Measure measure) {
    Comparator<OperatingPoint> order = order(measure);
    OperatingPoint best = null;
    while (rows.hasNext()) {
      OperatingPoint point = point(rows.next());
      if (!Double.isNaN(measure.at(point)) && (best == null || order.compare(point, best) > 0)) {
        best = point;
      }
    }
    return best == null ? List.of() : List.of(best);
  }

  private static Comparator<OperatingPoint> order(Measure measure) {
    int sign = measure.higherIsBetter() ? 1 : -1;
    return Comparator.<OperatingPoint>comparingDouble(point -> sign * measure.at(point))
        .thenComparingDouble(Measure.YOUDEN::at)
        .thenComparingDouble(OperatingPoint::threshold);
  }

  private static StructType schema() {
    StructType schema = new StructType();
    for (Measure measure : MEASURES) {
      schema =
          schema.add(
              measure.toString(), measure.isCount() ? DataTypes.LongType : DataTypes.DoubleType);
    }
    return schema;
  }

  private static InternalRow row(OperatingPoint point) {
    @Nullable Object[] cells = new Object[MEASURES.size()];
    for (int i = 0; i < cells.length; i++) {
      double value = MEASURES.get(i).at(point);
      if (MEASURES.get(i).isCount()) {
        cells[i] = (long) value;
      } else {
        cells[i] = Estimate.orNull(value);
      }
    }
    return new GenericInternalRow(cells);
  }

  private static OperatingPoint point(InternalRow row) {
    return new OperatingPoint(
        row.getDouble(MEASURES.indexOf(Measure.THRESHOLD)),
        row.getLong(MEASURES.indexOf(Measure.TP)),
        row.getLong(MEASURES.indexOf(Measure.FP)),
        row.getLong(MEASURES.indexOf(Measure.FN)),
        row.getLong(MEASURES.indexOf(Measure.TN)));
  }
}
