package mlx.chart;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import mlx.chart.Cube.Slice;
import mlx.runtime.column.Field;
import mlx.runtime.common.Seeds;
import mlx.spark.RowPartitions;
import mlx.table.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;

/** The points whose rows have the least hashes: a sample that partitioning cannot change. */
final class PointSample implements Serializable {
  private static final int FACET = 0;
  private static final int SERIES = 1;
  private static final int LABEL = 2;
  private static final int ROW = 3;
  private static final int X = 4;

  /** Ordered so that the first to give way comes first. */
  record Point(long hash, long row, Slice slice, double x, double y, String label)
      implements Serializable, Comparable<Point> {
    @Override
    public int compareTo(Point other) {
      return Long.compare(other.hash, hash);
    }
  }

  private final PriorityQueue<Point> kept = new PriorityQueue<>();
  private final int limit;
  private long drawable;
  private long missing;

  private PointSample(int limit) {
    this.limit = limit;
  }

  /** Samples the points of x, which is the first of {@code coordinates}, with each of the rest. */
  static PointSample of(
      Dataset<Row> rows,
      Groups facets,
      Groups series,
      Column label,
      List<Column> coordinates,
      PlotSpec.Options options) {
    List<Column> columns =
        new ArrayList<>(
            List.of(facets.key(), series.key(), label, Columns.col(Field.ROW).cast("long")));
    columns.addAll(coordinates);
    Groups.Index facet = facets.index();
    Groups.Index group = series.index();
    int limit = options.points();
    long seed = options.seed();
    PointSample sample = new PointSample(limit);
    for (PointSample part :
        RowPartitions.map(
            rows.select(columns.toArray(Column[]::new)),
            some -> new PointSample(limit).addAll(some, facet, group, seed))) {
      part.kept.forEach(sample::keep);
      sample.drawable += part.drawable;
      sample.missing += part.missing;
    }
    return sample;
  }

  private PointSample addAll(
      Iterator<InternalRow> rows, Groups.Index facets, Groups.Index series, long seed) {
    while (rows.hasNext()) {
      InternalRow row = rows.next();
      double x = Coordinates.read(row, X);
      for (int layer = 0; X + 1 + layer < row.numFields(); layer++) {
        double y = Coordinates.read(row, X + 1 + layer);
        if (Double.isNaN(x) || Double.isNaN(y)) {
          missing++;
          continue;
        }
        drawable++;
        long hash = Seeds.hash(seed + layer, row.getLong(ROW));
        if (kept.size() < limit || hash < kept.element().hash()) {
          Slice slice = new Slice(layer, facets.of(row, FACET), series.of(row, SERIES));
          String label = row.isNullAt(LABEL) ? "" : row.getUTF8String(LABEL).toString();
          keep(new Point(hash, row.getLong(ROW), slice, x, y, label));
        }
      }
    }
    return this;
  }

  private void keep(Point point) {
    kept.add(point);
    if (kept.size() > limit) {
      kept.remove();
    }
  }

  /** The sample, in the order of the rows. */
  List<Point> points() {
    return kept.stream().sorted(Comparator.comparingLong(Point::row)).toList();
  }

  long drawable() {
    return drawable;
  }

  long missing() {
    return missing;
  }
}
