package mlx.engine;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.core.Iterators;
import mlx.spark.AdjacentCoalescer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/**
 * Items in order, partition after partition: the one way to run over a table's batches, or over
 * anything made from them. Work is written once, and runs on the driver's cores while the items are
 * {@link MemoryBudget#isSmall small}, with no Spark session, and otherwise in Spark's tasks.
 */
public sealed interface Partitions<T> extends AutoCloseable {
  /** A function that may be sent to another machine. */
  @FunctionalInterface
  interface RemoteFunction<A, B> extends Serializable {
    B apply(A argument);
  }

  /** Where a task leaves {@link SideResults}. */
  interface Outbox<T> extends Serializable {
    void add(T result);
  }

  /** Partitions that the driver can read by itself. */
  interface Scan<T> {
    /**
     * Runs {@code pass} on several at once, and gives the results in order while they are wanted.
     */
    <R> void run(Function<Iterator<T>, R> pass, Predicate<R> sink);
  }

  /** The items that {@code pass} gives for each partition. */
  <U> Partitions<U> mapPartitions(RemoteFunction<Iterator<T>, Iterator<U>> pass);

  default <U> Partitions<U> map(RemoteFunction<T, U> change) {
    return mapPartitions(items -> Iterators.map(items, change::apply));
  }

  default <U> Partitions<U> flatMap(RemoteFunction<T, List<U>> change) {
    return mapPartitions(items -> Iterators.flatMap(items, change::apply));
  }

  /** One pass, whose result for every partition goes to the sink, in order, until it says false. */
  <R> void forEach(RemoteFunction<Iterator<T>, R> pass, Predicate<R> sink);

  /** One pass. Results are merged on the driver in the items' order, so keep them small. */
  <R> R reduce(RemoteFunction<Iterator<T>, R> pass, BinaryOperator<R> merge);

  /** Whether {@link #reduce} runs on the driver. */
  boolean isOnDriver();

  /** The items in Spark's tasks. */
  JavaRDD<T> rdd(Engine engine);

  /** The same items, kept ready for many passes until closed. */
  Partitions<T> kept();

  /** A pass over the items in at most this many groups. Merging merged results must be the same. */
  <R> R inGroups(int groups, RemoteFunction<Iterator<T>, R> pass, RemoteFunction<List<R>, R> merge);

  /** Every item in turn, with few in memory at once. It is not for clusters. Close it. */
  Stream<T> oneByOne();

  /** All the items, on the driver. */
  default List<T> collect() {
    List<T> all = new ArrayList<>();
    forEach(
        Iterators::toList,
        part -> {
          all.addAll(part);
          return true;
        });
    return all;
  }

  @Override
  default void close() {}

  /** Items in the driver's memory. */
  record Held<T>(List<T> items) implements Partitions<T> {
    /** Not the number of cores, or sums would differ between machines. */
    private static final int RUNS = 4;

    @Override
    public <U> Partitions<U> mapPartitions(RemoteFunction<Iterator<T>, Iterator<U>> pass) {
      return new Held<>(Iterators.toList(pass.apply(items.iterator())));
    }

    @Override
    public <U> Partitions<U> map(RemoteFunction<T, U> change) {
      return new Held<>(items.parallelStream().map(change::apply).toList());
    }

    @Override
    @SuppressWarnings("ReturnValueIgnored") // After the only result, there is nothing to hold back.
    public <R> void forEach(RemoteFunction<Iterator<T>, R> pass, Predicate<R> sink) {
      sink.test(pass.apply(items.iterator()));
    }

    @Override
    public <R> R reduce(RemoteFunction<Iterator<T>, R> pass, BinaryOperator<R> merge) {
      int size = items.size();
      int runs = Math.max(1, Math.min(size, size > 16 * RUNS ? 4 * RUNS : RUNS));
      return IntStream.range(0, runs)
          .parallel()
          .mapToObj(
              run ->
                  pass.apply(items.subList(size * run / runs, size * (run + 1) / runs).iterator()))
          .toList()
          .stream()
          .reduce(merge)
          .orElseThrow();
    }

    /** The items are dealt out in turn, so that each group has some from all over the table. */
    @Override
    public <R> R inGroups(
        int groups, RemoteFunction<Iterator<T>, R> pass, RemoteFunction<List<R>, R> merge) {
      int count = Math.max(1, Math.min(groups, items.size()));
      return merge.apply(
          IntStream.range(0, count)
              .parallel()
              .mapToObj(
                  first ->
                      IntStream.iterate(first, i -> i < items.size(), i -> i + count)
                          .mapToObj(items::get))
              .map(group -> pass.apply(group.iterator()))
              .toList());
    }

    @Override
    public boolean isOnDriver() {
      return true;
    }

    @Override
    public JavaRDD<T> rdd(Engine engine) {
      JavaSparkContext spark = engine.sparkContext();
      return spark.parallelize(
          items, Math.max(1, Math.min(items.size(), spark.defaultParallelism())));
    }

    @Override
    public Partitions<T> kept() {
      return this;
    }

    @Override
    public Stream<T> oneByOne() {
      return items.stream();
    }
  }

  /** Items that only Spark's tasks have. */
  record Distributed<T>(JavaRDD<T> items) implements Partitions<T> {
    @Override
    public <U> Partitions<U> mapPartitions(RemoteFunction<Iterator<T>, Iterator<U>> pass) {
      return new Distributed<>(items.mapPartitions(pass::apply));
    }

    @Override
    public <R> void forEach(RemoteFunction<Iterator<T>, R> pass, Predicate<R> sink) {
      Iterator<R> results = each(items, Integer.MAX_VALUE, pass).collect().iterator();
      for (boolean wanted = true; wanted && results.hasNext(); ) {
        wanted = sink.test(results.next());
      }
    }

    @Override
    public <R> R reduce(RemoteFunction<Iterator<T>, R> pass, BinaryOperator<R> merge) {
      return each(items, tasks(), pass).collect().stream()
          .reduce(merge)
          .orElseGet(() -> pass.apply(Collections.emptyIterator()));
    }

    @Override
    public <R> R inGroups(
        int groups, RemoteFunction<Iterator<T>, R> pass, RemoteFunction<List<R>, R> merge) {
      // There are as many groups as the table is long, so tasks merge theirs before the driver.
      RemoteFunction<Iterator<R>, R> merging =
          results -> {
            R merged = results.next();
            while (results.hasNext()) {
              merged = merge.apply(List.of(merged, results.next()));
            }
            return merged;
          };
      return merge.apply(each(each(items, groups, pass), tasks(), merging).collect());
    }

    private static <A, R> JavaRDD<R> each(
        JavaRDD<A> items, int most, RemoteFunction<Iterator<A>, R> pass) {
      return AdjacentCoalescer.of(items, most)
          .mapPartitions(part -> Collections.singleton(pass.apply(part)).iterator());
    }

    /** The number of results follows the size of the cluster, and not that of the table. */
    private int tasks() {
      return 2 * items.context().defaultParallelism();
    }

    @Override
    public boolean isOnDriver() {
      return false;
    }

    @Override
    public JavaRDD<T> rdd(Engine engine) {
      return items;
    }

    @Override
    public Partitions<T> kept() {
      // On disk, the page cache holds what it can, and the heap is left to the work.
      return new Distributed<>(items.map(item -> item).persist(StorageLevel.DISK_ONLY()));
    }

    @Override
    public Stream<T> oneByOne() {
      return Handover.stream(items);
    }

    @Override
    public void close() {
      items.unpersist(false);
    }
  }

  /**
   * Items from files, which either the driver or Spark's tasks can read. One pass on one machine
   * gains nothing from Spark, so {@link #forEach} streams them on the driver whatever their size.
   *
   * @param remote whether Spark's tasks are on other machines, where a large table's work belongs
   */
  record Streamed<T>(Scan<T> scan, Supplier<Partitions<T>> spread, boolean small, boolean remote)
      implements Partitions<T> {
    @Override
    public <U> Partitions<U> mapPartitions(RemoteFunction<Iterator<T>, Iterator<U>> pass) {
      if (remote && !small) {
        return spread.get().mapPartitions(pass);
      }
      Scan<U> mapped =
          new Scan<>() {
            @Override
            public <R> void run(Function<Iterator<U>, R> then, Predicate<R> sink) {
              scan.run(items -> then.apply(pass.apply(items)), sink);
            }
          };
      return new Streamed<>(mapped, () -> spread.get().mapPartitions(pass), small, remote);
    }

    @Override
    public <R> void forEach(RemoteFunction<Iterator<T>, R> pass, Predicate<R> sink) {
      scan.run(pass::apply, sink);
    }

    @Override
    public <R> R reduce(RemoteFunction<Iterator<T>, R> pass, BinaryOperator<R> merge) {
      if (!small) {
        return spread.get().reduce(pass, merge);
      }
      Deque<R> merged = new ArrayDeque<>();
      forEach(
          pass,
          result -> merged.add(merged.isEmpty() ? result : merge.apply(merged.remove(), result)));
      return merged.isEmpty() ? pass.apply(Collections.emptyIterator()) : merged.remove();
    }

    @Override
    public <R> R inGroups(
        int groups, RemoteFunction<Iterator<T>, R> pass, RemoteFunction<List<R>, R> merge) {
      return spread.get().inGroups(groups, pass, merge);
    }

    @Override
    public boolean isOnDriver() {
      return small;
    }

    @Override
    public JavaRDD<T> rdd(Engine engine) {
      return spread.get().rdd(engine);
    }

    @Override
    public Partitions<T> kept() {
      return spread.get().kept();
    }

    @Override
    public Stream<T> oneByOne() {
      return spread.get().oneByOne();
    }
  }
}
