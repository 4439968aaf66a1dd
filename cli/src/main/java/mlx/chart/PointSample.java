package mlx.chart;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import mlx.chart.Cube.Slice;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Field;
import mlx.runtime.column.LongColumn;
import mlx.runtime.common.Seeds;
import mlx.table.Cells;

/** The points whose rows have the least hashes: a sample that partitioning cannot change. */
final class PointSample implements Serializable {
  private static final int FACET = 0;
  private static final int SERIES = 1;
  private static final int LABEL = 2;
  private static final int ROW = 3;
  private static final int X = 4;

  /** Ordered so that the first to give way comes first. */
  record SampledPoint(long hash, long row, Slice slice, double x, double y, String label)
      implements Serializable, Comparable<SampledPoint> {
    @Override
    public int compareTo(SampledPoint other) {
      return Long.compare(other.hash, hash);
    }
  }

  private final PriorityQueue<SampledPoint> kept = new PriorityQueue<>();
  private final int limit;
  private long drawable;
  private long missing;

  private PointSample(int limit) {
    this.limit = limit;
  }

  /** Samples the points of x, which is the first of {@code coordinates}, with each of the rest. */
  static PointSample of(
      ChartSource source,
      Groups facets,
      Groups series,
      Field label,
      List<Field> coordinates,
      PlotSpec.PlotOptions options) {
    List<Field> columns = new ArrayList<>(List.of(facets.key(), series.key(), label, Groups.ANY));
    columns.addAll(coordinates);
    Groups.Finder facet = facets.index();
    Groups.Finder group = series.index();
    int limit = options.points();
    long seed = options.seed();
    return source
        .batches(columns)
        .reduce(
            part -> {
              PointSample sample = new PointSample(limit);
              part.forEachRemaining(
                  batch ->
                      sample.add(
                          batch,
                          facet.of(batch.column(FACET)),
                          group.of(batch.column(SERIES)),
                          seed));
              return sample;
            },
            (sample, part) -> {
              part.kept.forEach(sample::keep);
              sample.drawable += part.drawable;
              sample.missing += part.missing;
              return sample;
            });
  }

  private void add(Batch batch, int[] facets, int[] series, long seed) {
    long[] numbers = ((LongColumn) batch.column(ROW)).values();
    for (int row = 0; row < batch.rows(); row++) {
      double x = Coordinates.position(batch.column(X), row);
      for (int layer = 0; X + 1 + layer < batch.columns().length; layer++) {
        double y = Coordinates.position(batch.column(X + 1 + layer), row);
        if (Double.isNaN(x) || Double.isNaN(y)) {
          missing++;
          continue;
        }
        drawable++;
        long hash = Seeds.hash(seed + layer, numbers[row]);
        if (kept.size() < limit || hash < kept.element().hash()) {
          Slice slice = new Slice(layer, facets[row], series[row]);
          String label = Cells.text(Objects.requireNonNullElse(batch.column(LABEL).exact(row), ""));
          keep(new SampledPoint(hash, numbers[row], slice, x, y, label));
        }
      }
    }
  }

  private void keep(SampledPoint point) {
    kept.add(point);
    if (kept.size() > limit) {
      kept.remove();
    }
  }

  /** The sample, in the order of the rows. */
  List<SampledPoint> points() {
    return kept.stream().sorted(Comparator.comparingLong(SampledPoint::row)).toList();
  }

  long drawable() {
    return drawable;
  }

  long missing() {
    return missing;
  }
}
