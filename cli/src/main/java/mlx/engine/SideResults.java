package mlx.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.spark.util.CollectionAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * Carries results to the driver beside those of a pass, wherever the pass runs. A Spark accumulator
 * is made only if it is sent to a task, so work on the driver starts no session.
 */
public final class SideResults<T> implements Partitions.Outbox<T> {
  private final transient Engine engine;
  private final transient Queue<T> local = new ConcurrentLinkedQueue<>();
  private transient @Nullable CollectionAccumulator<T> accumulator;

  public SideResults(Engine engine) {
    this.engine = engine;
  }

  @Override
  public void add(T result) {
    local.add(result);
  }

  /** All that has arrived. A pass that ran twice has given its results twice. */
  public synchronized List<T> all() {
    List<T> all = new ArrayList<>(local);
    if (accumulator != null) {
      all.addAll(accumulator.value());
    }
    return all;
  }

  private synchronized Object writeReplace() {
    if (accumulator == null) {
      accumulator = engine.spark().sparkContext().collectionAccumulator();
    }
    return new Sent<>(accumulator);
  }

  private record Sent<T>(CollectionAccumulator<T> accumulator) implements Partitions.Outbox<T> {
    @Override
    public void add(T result) {
      accumulator.add(result);
    }
  }
}
