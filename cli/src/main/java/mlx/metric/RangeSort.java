package mlx.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mlx.engine.Engine;
import mlx.runtime.feature.Outcome;
import mlx.stats.Group;
import org.apache.spark.HashPartitioner;
import scala.Tuple2;

/**
 * Sorts scored rows into ranges of scores. On Spark it shuffles slices of sorted arrays, not rows,
 * and tied rows travel as one count.
 */
final class RangeSort {
  private static final long ROWS_PER_RANGE = 500_000;
  private static final int SAMPLES_PER_RANGE = 32;

  private record Slice(Group group, TiedScores run) implements Serializable {}

  private RangeSort() {}

  /** Sorts by the score of the class {@code focus}, as {@link TiedScores#of} takes it. */
  static ScoreShards<Ranking.Range> sort(
      Engine engine, ScoreShards<ScoreBlock> batches, long rows, Outcome outcome, int focus) {
    ScoreShards.Work<ScoreBlock, Slice> sort =
        batch -> new Slice(batch.group(), TiedScores.of(batch, outcome, focus));
    if (!(batches instanceof ScoreShards.Spread<ScoreBlock> spread)) {
      return new ScoreShards.Held<>(List.of(merge(0, batches.map(sort))));
    }
    int ranges =
        (int) Math.max(rows / ROWS_PER_RANGE, spread.pieces().context().defaultParallelism());
    double[] floors = floors(batches, rows, ranges, outcome, focus);
    return ScoreShards.cache(
        engine,
        spread
            .pieces()
            .flatMapToPair(batch -> cut(sort.apply(batch), floors).iterator())
            // An Integer hashes to itself, so range i lands in partition i.
            .groupByKey(new HashPartitioner(floors.length))
            .mapPartitionsWithIndex(
                (index, found) ->
                    List.of(merge(index, found.hasNext() ? found.next()._2() : List.of()))
                        .iterator(),
                true));
  }

  /** The lowest score of each range, from a sample. They set the balance and never a result. */
  private static double[] floors(
      ScoreShards<ScoreBlock> batches, long rows, int ranges, Outcome outcome, int focus) {
    long stride = Math.max(1, rows / ((long) ranges * SAMPLES_PER_RANGE));
    double[] sample =
        batches
            .map(batch -> TiedScores.of(every(stride, batch, outcome), outcome, focus).scores())
            .stream()
            .flatMapToDouble(DoubleStream::of)
            .sorted()
            .toArray();
    DoubleStream inner =
        IntStream.range(1, sample.length == 0 ? 1 : ranges)
            .mapToDouble(r -> sample[(int) ((long) sample.length * (ranges - r) / ranges)]);
    return DoubleStream.concat(inner, DoubleStream.of(Double.NEGATIVE_INFINITY)).toArray();
  }

  private static ScoreBlock every(long stride, ScoreBlock batch, Outcome outcome) {
    int width = outcome.width();
    ScoreBlock.Builder kept = new ScoreBlock.Builder(width);
    for (long i = 0; i < batch.size(); i += stride) {
      int row = (int) i;
      kept.add(
          batch.actual()[row], Arrays.copyOfRange(batch.scores(), row * width, (row + 1) * width));
    }
    return kept.build(batch.group());
  }

  private static List<Tuple2<Integer, Slice>> cut(Slice whole, double[] floors) {
    List<Tuple2<Integer, Slice>> slices = new ArrayList<>();
    int from = 0;
    for (int range = 0; range < floors.length; range++) {
      int to = whole.run().countAtLeast(floors[range]);
      if (to > from) {
        slices.add(new Tuple2<>(range, new Slice(whole.group(), whole.run().slice(from, to))));
      }
      from = to;
    }
    return slices;
  }

  private static Ranking.Range merge(int index, Iterable<Slice> slices) {
    Map<Group, List<TiedScores>> parts = new HashMap<>();
    for (Slice slice : slices) {
      parts.computeIfAbsent(slice.group(), group -> new ArrayList<>()).add(slice.run());
    }
    Map<Group, TiedScores> runs = new HashMap<>();
    parts.forEach((group, list) -> runs.put(group, TiedScores.merge(list)));
    return new Ranking.Range(index, runs);
  }
}
