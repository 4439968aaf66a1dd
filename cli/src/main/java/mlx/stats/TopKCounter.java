package mlx.stats;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import mlx.core.Iterators;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.text.TermTable;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Finds the commonest levels or words, exactly. Each partition counts in memory and the driver adds
 * up; only if there are too many distinct terms for that are the counts shuffled.
 *
 * @param most how many terms to keep in each group
 * @param memory how many bytes the counts of all partitions may take together
 */
public record TopKCounter(int most, long minCount, long memory) implements Serializable {
  /** The most levels or words that a step may keep. */
  public static final int LIMIT = 1 << 20;

  private static final long LEAST_MEMORY = 1 << 20;

  /** On a cluster, counts beyond this many bytes are added up by the executors. */
  private static final long MOST_SENT = 4_000_000;

  private static final int SHARDS_A_PARTITION = 4;
  private static final int FEWEST_SHARDS = 32;

  /** Counts the terms of some rows. */
  public interface Counter {
    void count(Batch batch);
  }

  /** Makes a counter that adds to this table. It may be sent to another machine. */
  public interface Counting extends Serializable {
    Counter into(TermTable table);
  }

  public TopKCounter(Engine engine, int most, long minCount) {
    this(most, minCount, Math.max(LEAST_MEMORY, engine.budget().available()));
  }

  /** The terms that are kept, in the order of {@link TermTable#commonest}. */
  public TermTable of(Engine engine, Partitions<Batch> batches, Counting counting) {
    long all =
        engine.cluster().isRemote() && !batches.isOnDriver() ? Math.min(memory, MOST_SENT) : memory;
    long share = all / (batches.isOnDriver() ? 1 : 2L * engine.sparkContext().defaultParallelism());
    // No table stands for counts that did not fit.
    List<TermTable> whole =
        batches.reduce(
            part -> {
              TermTable table = fill(part, counting, share);
              return part.hasNext() ? List.of() : List.of(table);
            },
            (one, other) ->
                one.isEmpty() || other.isEmpty() || one.get(0).add(other.get(0)).weight() > all
                    ? List.of()
                    : one);
    return whole.isEmpty() ? shuffled(batches.rdd(engine), counting) : trim(whole.get(0));
  }

  /** Counts rows until they end or the table is full. */
  private static TermTable fill(Iterator<Batch> rows, Counting counting, long room) {
    TermTable table = new TermTable();
    Counter counter = counting.into(table);
    while (rows.hasNext() && table.weight() <= room) {
      counter.count(rows.next());
    }
    return table;
  }

  /** Whole tables go through the shuffle, which costs far less than a record for each term. */
  private TermTable shuffled(JavaRDD<Batch> rows, Counting counting) {
    int shards = Math.max(FEWEST_SHARDS, SHARDS_A_PARTITION * rows.getNumPartitions());
    long room = memory / (2L * Runtime.getRuntime().availableProcessors());
    return rows.mapPartitions(
            part -> batches(part, counting, Math.min(room, Runtime.getRuntime().maxMemory() / 16)))
        .flatMapToPair(
            table -> {
              List<TermTable> parts = table.shards(shards);
              return IntStream.range(0, shards)
                  .mapToObj(i -> new Tuple2<>(i, parts.get(i)))
                  .iterator();
            })
        .partitionBy(new HashPartitioner(shards))
        .values()
        .mapPartitions(
            tables -> {
              TermTable sum = new TermTable();
              tables.forEachRemaining(sum::add);
              return List.of(trim(sum)).iterator();
            })
        .reduce((one, other) -> trim(one.add(other)));
  }

  private static Iterator<TermTable> batches(Iterator<Batch> rows, Counting counting, long room) {
    return Iterators.whilePresent(() -> rows.hasNext() ? fill(rows, counting, room) : null);
  }

  private TermTable trim(TermTable table) {
    TermTable kept = table.commonest(most, minCount);
    if (kept.size() > 2 * LIMIT) {
      throw tooManyLevels();
    }
    return kept;
  }

  public static MlxException tooManyLevels() {
    return MlxException.badData(
        "more than " + Words.count(LIMIT, "level") + " to keep",
        "Keep fewer, with --top or --min-count.");
  }
}
