package mlx.stats;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import mlx.recipe.Frame;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.recipe.Slot;
import mlx.runtime.text.TermTable;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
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

  private static final long MOST_MEMORY = 600_000_000;

  /** On a cluster, counts beyond this many bytes are added up by the executors. */
  private static final long MOST_SENT = 4_000_000;

  private static final int SHARDS_A_PARTITION = 4;
  private static final int FEWEST_SHARDS = 32;

  /** Counts the terms of one row. */
  public interface Counter {
    void count(@Nullable Object[] row);
  }

  /** Makes a counter that adds to this table. It may be sent to another machine. */
  public interface Counting extends Serializable {
    Counter into(TermTable table);
  }

  public TopKCounter(int most, long minCount) {
    this(most, minCount, Math.min(MOST_MEMORY, Runtime.getRuntime().maxMemory() / 8));
  }

  /** The terms that are kept, in the order of {@link TermTable#commonest}. */
  public TermTable of(Frame frame, List<Slot> columns, Counting counting) {
    if (frame.isHeld()) {
      return trim(frame.scan(columns, rows -> fill(rows, counting, Long.MAX_VALUE)).get(0));
    }
    JavaRDD<@Nullable Object[]> rows = frame.rdd(columns);
    long returned = frame.isOnThisMachine() ? memory : Math.min(memory, MOST_SENT);
    long share = returned / Math.max(1, rows.getNumPartitions());
    List<TermTable> whole =
        rows.mapPartitions(
                part -> {
                  TermTable table = fill(part, counting, share);
                  return (part.hasNext() ? List.<TermTable>of() : List.of(table)).iterator();
                })
            .collect();
    return whole.size() == rows.getNumPartitions()
        ? trim(whole.stream().reduce(TermTable::add).orElseGet(TermTable::new))
        : shuffled(rows, counting);
  }

  /** Counts rows until they end or the table is full. */
  private static TermTable fill(Iterator<@Nullable Object[]> rows, Counting counting, long room) {
    TermTable table = new TermTable();
    Counter counter = counting.into(table);
    while (rows.hasNext() && table.weight() <= room) {
      counter.count(rows.next());
    }
    return table;
  }

  /** Whole tables go through the shuffle, which costs far less than a record for each term. */
  private TermTable shuffled(JavaRDD<@Nullable Object[]> rows, Counting counting) {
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

  private static Iterator<TermTable> batches(
      Iterator<@Nullable Object[]> rows, Counting counting, long room) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public TermTable next() {
        return fill(rows, counting, room);
      }
    };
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
