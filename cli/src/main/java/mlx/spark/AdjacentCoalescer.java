package mlx.spark;

import java.io.Serializable;
import org.apache.spark.Partition;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import scala.Option;

/**
 * Joins neighbouring partitions. Spark's own {@code coalesce} groups them by where they are cached,
 * so on a cluster the order of rows, and with it the last bits of a sum, would vary between runs.
 */
public final class AdjacentCoalescer implements PartitionCoalescer, Serializable {
  private AdjacentCoalescer() {}

  /** The same items in the same order, in at most this many partitions. */
  public static <T> JavaRDD<T> of(JavaRDD<T> items, int most) {
    return items.getNumPartitions() <= most
        ? items
        : items
            .rdd()
            .coalesce(most, false, Option.apply(new AdjacentCoalescer()), null)
            .toJavaRDD();
  }

  @Override
  public PartitionGroup[] coalesce(int count, RDD<?> parent) {
    Partition[] partitions = parent.partitions();
    PartitionGroup[] groups = new PartitionGroup[count];
    for (int g = 0; g < count; g++) {
      int from = (int) ((long) g * partitions.length / count);
      int to = (int) ((g + 1L) * partitions.length / count);
      groups[g] =
          new PartitionGroup(
              parent.context().getPreferredLocs(parent, from).headOption().map(Object::toString));
      for (int p = from; p < to; p++) {
        groups[g].partitions().addOne(partitions[p]);
      }
    }
    return groups;
  }
}
