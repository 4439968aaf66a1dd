package mlx.learn.tree;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import mlx.learn.data.Examples;
import mlx.runtime.common.Seeds;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Deals rows out to XGBoost's workers. A row's number alone picks its worker, and each worker gets
 * its rows in the table's order, so the trees do not depend on how the table was partitioned.
 */
final class WorkerPartitioner extends Partitioner {
  /** So many runs of rows to each worker that all get about the same, and none gets nothing. */
  private static final int RUNS_PER_WORKER = 1024;

  private static final long SALT = 0x4445414c;

  /** Where a piece of a block goes, and its place in the table. */
  private record Place(int worker, int partition, long block)
      implements Comparable<Place>, Serializable {
    @Override
    public int compareTo(Place other) {
      return partition != other.partition
          ? Integer.compare(partition, other.partition)
          : Long.compare(block, other.block);
    }
  }

  private final int workers;
  private final long runLength;

  WorkerPartitioner(long rows, int workers) {
    this.workers = workers;
    this.runLength = Math.max(1, rows / ((long) workers * RUNS_PER_WORKER));
  }

  /** A partition for each worker. Spark's sort keeps on disk what the heap cannot hold. */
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
    int[] owners =
        Arrays.stream(block.rows())
            .mapToInt(row -> Math.floorMod(Seeds.hash(SALT, row / runLength), workers))
            .toArray();
    List<Tuple2<Place, Examples>> pieces = new ArrayList<>();
    for (int worker : Arrays.stream(owners).distinct().toArray()) {
      pieces.add(
          new Tuple2<>(
              new Place(worker, partition, position), block.where(row -> owners[row] == worker)));
    }
    return pieces;
  }

  @Override
  public int numPartitions() {
    return workers;
  }

  @Override
  public int getPartition(Object key) {
    return ((Place) key).worker();
  }
}
