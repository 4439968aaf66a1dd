package mlx.learn.data;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import mlx.runtime.common.Seeds;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Deals rows out to shards. A row's number alone picks its shard, and each shard gets its rows in
 * the table's order, so a model does not depend on how the table was partitioned.
 */
final class ShardPartitioner extends Partitioner {
  /** So many runs of rows to each shard that all get about the same, and none gets nothing. */
  private static final int RUNS_PER_SHARD = 1024;

  private static final long SALT = 0x4445414c;

  /** Where a piece of a block goes, and its place in the table. */
  private record Place(int shard, int partition, long block)
      implements Comparable<Place>, Serializable {
    @Override
    public int compareTo(Place other) {
      return partition != other.partition
          ? Integer.compare(partition, other.partition)
          : Long.compare(block, other.block);
    }
  }

  private final int shards;
  private final long runLength;

  ShardPartitioner(long rows, int shards) {
    this.shards = shards;
    this.runLength = Math.max(1, rows / ((long) shards * RUNS_PER_SHARD));
  }

  /** A partition for each shard. Spark's sort keeps on disk what the heap cannot hold. */
  JavaRDD<Examples> of(JavaRDD<Examples> blocks) {
    return blocks
        .mapPartitionsWithIndex(this::placed, false)
        .flatMapToPair(List::iterator)
        .repartitionAndSortWithinPartitions(this)
        .values();
  }

  private Iterator<List<Tuple2<Place, Examples>>> placed(int partition, Iterator<Examples> blocks) {
    return new Iterator<>() {
      private long position;

      @Override
      public boolean hasNext() {
        return blocks.hasNext();
      }

      @Override
      public List<Tuple2<Place, Examples>> next() {
        return pieces(blocks.next(), partition, position++);
      }
    };
  }

  private List<Tuple2<Place, Examples>> pieces(Examples block, int partition, long position) {
    int[] owners = Arrays.stream(block.rows()).mapToInt(this::shardOf).toArray();
    List<Tuple2<Place, Examples>> pieces = new ArrayList<>();
    for (int shard : Arrays.stream(owners).distinct().toArray()) {
      pieces.add(
          new Tuple2<>(
              new Place(shard, partition, position), block.where(row -> owners[row] == shard)));
    }
    return pieces;
  }

  int shardOf(long row) {
    return Math.floorMod(Seeds.hash(SALT, row / runLength), shards);
  }

  @Override
  public int numPartitions() {
    return shards;
  }

  @Override
  public int getPartition(Object key) {
    return ((Place) key).shard();
  }
}
