package mlx.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.spark.AdjacentCoalescer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/**
 * Blocks of training data, either in this JVM's memory or spread by Spark over disks and machines.
 * Learners are written once against this, and a table that fits in memory costs them no Spark job.
 */
public sealed interface Partitions<T extends Serializable> extends AutoCloseable {
  /** Work on one block. */
  @FunctionalInterface
  interface Change<T, U> extends Serializable {
    U apply(T block);
  }

  /** Work on a run of blocks. */
  @FunctionalInterface
  interface Pass<T, R> extends Serializable {
    R apply(Iterator<T> blocks);
  }

  /** Makes one result of several. Merging its own results again must give the same. */
  @FunctionalInterface
  interface Merge<R> extends Serializable {
    R apply(List<R> results);
  }

  <U extends Serializable> Partitions<U> map(Change<T, U> change);

  /** The same blocks, kept ready for many passes until closed. */
  Partitions<T> kept();

  /** A pass over the blocks in at most this many groups, side by side, merged in their order. */
  <R> R inGroups(int groups, Pass<T, R> pass, Merge<R> merge);

  /** A pass over all blocks. Parts are merged in one order, so that sums repeat to the last bit. */
  <R> R reduce(Pass<T, R> pass, BinaryOperator<R> merge);

  /** Every block in turn, with few in memory at once. It is not for clusters. Close it. */
  Stream<T> oneByOne();

  JavaRDD<T> rdd(JavaSparkContext spark);

  @Override
  void close();

  /** Blocks in memory. There is at least one, which may be empty. */
  record Held<T extends Serializable>(List<T> blocks) implements Partitions<T> {
    /** Not the number of cores, or sums would differ between machines. */
    private static final int GROUPS = 4;

    @Override
    public <U extends Serializable> Partitions<U> map(Change<T, U> change) {
      return new Held<>(blocks.parallelStream().map(change::apply).toList());
    }

    @Override
    public Partitions<T> kept() {
      return this;
    }

    @Override
    public <R> R inGroups(int groups, Pass<T, R> pass, Merge<R> merge) {
      return merge.apply(each(groups, pass));
    }

    private <R> List<R> each(int groups, Pass<T, R> pass) {
      int count = Math.min(groups, blocks.size());
      return IntStream.range(0, count)
          .parallel()
          .mapToObj(first -> pass.apply(every(count, first)))
          .toList();
    }

    private Iterator<T> every(int step, int first) {
      List<T> group = new ArrayList<>();
      for (int b = first; b < blocks.size(); b += step) {
        group.add(blocks.get(b));
      }
      return group.iterator();
    }

    @Override
    public <R> R reduce(Pass<T, R> pass, BinaryOperator<R> merge) {
      int groups = blocks.size() > 16 * GROUPS ? 4 * GROUPS : GROUPS;
      return each(groups, pass).stream().reduce(merge).orElseThrow();
    }

    @Override
    public Stream<T> oneByOne() {
      return blocks.stream();
    }

    @Override
    public JavaRDD<T> rdd(JavaSparkContext spark) {
      return spark.parallelize(blocks, Math.min(blocks.size(), spark.defaultParallelism()));
    }

    @Override
    public void close() {}
  }

  /** Blocks that Spark holds. */
  record Spread<T extends Serializable>(JavaRDD<T> blocks) implements Partitions<T> {
    @Override
    public <U extends Serializable> Partitions<U> map(Change<T, U> change) {
      return new Spread<>(blocks.map(change::apply));
    }

    @Override
    public Partitions<T> kept() {
      // On disk, the page cache holds what it can, and the heap is left to the learner.
      return new Spread<>(blocks.map(block -> block).persist(StorageLevel.DISK_ONLY()));
    }

    @Override
    public <R> R inGroups(int groups, Pass<T, R> pass, Merge<R> merge) {
      // There are as many groups as the table is long, so tasks merge theirs before the driver.
      Pass<R, R> merging =
          results -> {
            R merged = results.next();
            while (results.hasNext()) {
              merged = merge.apply(List.of(merged, results.next()));
            }
            return merged;
          };
      return merge.apply(each(each(blocks, groups, pass), tasks(), merging).collect());
    }

    private static <A, R> JavaRDD<R> each(JavaRDD<A> items, int groups, Pass<A, R> pass) {
      return AdjacentCoalescer.of(items, groups)
          .mapPartitions(part -> Collections.singleton(pass.apply(part)).iterator());
    }

    private int tasks() {
      return 2 * blocks.context().defaultParallelism();
    }

    @Override
    public <R> R reduce(Pass<T, R> pass, BinaryOperator<R> merge) {
      return each(blocks, tasks(), pass).collect().stream().reduce(merge).orElseThrow();
    }

    @Override
    public Stream<T> oneByOne() {
      return Handover.stream(blocks);
    }

    @Override
    public JavaRDD<T> rdd(JavaSparkContext spark) {
      return blocks;
    }

    @Override
    public void close() {
      blocks.unpersist(false);
    }
  }
}
