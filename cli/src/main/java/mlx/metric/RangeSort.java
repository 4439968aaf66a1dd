package mlx.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.stats.Group;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Sorts scored rows into ranges of scores. On Spark it shuffles slices of sorted arrays, not rows,
 * and tied rows travel as one count.
 */
final class RangeSort {
  private static final long ROWS_PER_RANGE = 500_000;
  private static final int SAMPLES_PER_RANGE = 32;

  private record GroupRun(Group group, TiedScores run) implements Serializable {}

  private RangeSort() {}

  /** Sorts by the scores that {@code order} gives each batch. */
  static Partitions<Ranking.ScoreRange> sort(
      Engine engine,
      Partitions<ScoreBlock> batches,
      long rows,
      Partitions.RemoteFunction<ScoreBlock, TiedScores> order) {
    Partitions.RemoteFunction<ScoreBlock, GroupRun> sort =
        batch -> new GroupRun(batch.group(), order.apply(batch));
    if (batches.isOnDriver()) {
      return new Partitions.Held<>(List.of(merge(0, batches.map(sort).collect())));
    }
    int ranges = (int) Math.max(rows / ROWS_PER_RANGE, engine.sparkContext().defaultParallelism());
    double[] floors = floors(batches, rows, ranges, order);
    JavaRDD<Ranking.ScoreRange> sorted =
        batches
            .rdd(engine)
            .flatMapToPair(batch -> cut(sort.apply(batch), floors).iterator())
            // An Integer hashes to itself, so range i lands in partition i.
            .groupByKey(new HashPartitioner(floors.length))
            .mapPartitionsWithIndex(
                (index, found) ->
                    List.of(merge(index, found.hasNext() ? found.next()._2() : List.of()))
                        .iterator(),
                true);
    Partitions<Ranking.ScoreRange> kept = new Partitions.Distributed<>(sorted).kept();
    engine.atClose(kept::close);
    return kept;
  }

  /** The lowest score of each range, from a sample. They set the balance and never a result. */
  private static double[] floors(
      Partitions<ScoreBlock> batches,
      long rows,
      int ranges,
      Partitions.RemoteFunction<ScoreBlock, TiedScores> order) {
    long stride = Math.max(1, rows / ((long) ranges * SAMPLES_PER_RANGE));
    double[] sample =
        batches.map(batch -> order.apply(every(stride, batch)).scores()).collect().stream()
            .flatMapToDouble(DoubleStream::of)
            .sorted()
            .toArray();
    DoubleStream inner =
        IntStream.range(1, sample.length == 0 ? 1 : ranges)
            .mapToDouble(r -> sample[(int) ((long) sample.length * (ranges - r) / ranges)]);
    return DoubleStream.concat(inner, DoubleStream.of(Double.NEGATIVE_INFINITY)).toArray();
  }

  private static ScoreBlock every(long stride, ScoreBlock batch) {
    return batch.pick(
        LongStream.iterate(0, row -> row < batch.size(), row -> row + stride)
            .mapToInt(row -> (int) row)
            .toArray());
  }

  private static List<Tuple2<Integer, GroupRun>> cut(GroupRun whole, double[] floors) {
    List<Tuple2<Integer, GroupRun>> slices = new ArrayList<>();
    int from = 0;
    for (int range = 0; range < floors.length; range++) {
      int to = whole.run().countAtLeast(floors[range]);
      if (to > from) {
        slices.add(new Tuple2<>(range, new GroupRun(whole.group(), whole.run().slice(from, to))));
      }
      from = to;
    }
    return slices;
  }

  private static Ranking.ScoreRange merge(int index, Iterable<GroupRun> slices) {
    Map<Group, List<TiedScores>> parts = new HashMap<>();
    for (GroupRun slice : slices) {
      parts.computeIfAbsent(slice.group(), group -> new ArrayList<>()).add(slice.run());
    }
    Map<Group, TiedScores> runs = new HashMap<>();
    parts.forEach((group, list) -> runs.put(group, TiedScores.merge(list)));
    return new Ranking.ScoreRange(index, runs);
  }
}
