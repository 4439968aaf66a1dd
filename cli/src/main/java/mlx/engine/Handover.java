package mlx.engine;

import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import mlx.runtime.common.MlxException;
import mlx.spark.AdjacentCoalescer;
import org.apache.spark.api.java.JavaRDD;

/**
 * Passes items from a task in this JVM to the driver, a few at a time. Spark's {@code
 * toLocalIterator} would hold a whole partition, twice over.
 */
public final class Handover<T> {
  private static final int IN_FLIGHT = 4;
  private static final long POLL_MILLIS = 20;
  private static final Map<UUID, Handover<?>> OPEN = new ConcurrentHashMap<>();

  private final BlockingQueue<T> queue = new ArrayBlockingQueue<>(IN_FLIGHT);

  private Handover() {}

  /**
   * The items in their order. The stream must be closed: that ends the task, and throws its failure
   * if it had one. Until then a failure only ends the stream, since native code may be reading it.
   */
  public static <T> Stream<T> stream(JavaRDD<T> items) {
    UUID transfer = UUID.randomUUID();
    Handover<T> handover = new Handover<>();
    OPEN.put(transfer, handover);
    Future<Void> job = AdjacentCoalescer.of(items, 1).foreachAsync(item -> give(transfer, item));
    return Stream.generate(() -> handover.take(job))
        .takeWhile(Optional::isPresent)
        .map(Optional::orElseThrow)
        .onClose(
            () -> {
              OPEN.remove(transfer);
              end(job);
            });
  }

  @SuppressWarnings("unchecked") // The transfer was filed with items of this type.
  private static <T> void give(UUID transfer, T item) throws InterruptedException {
    Handover<T> handover;
    do {
      handover = (Handover<T>) OPEN.get(transfer);
    } while (handover != null && !handover.queue.offer(item, POLL_MILLIS, TimeUnit.MILLISECONDS));
  }

  private Optional<T> take(Future<Void> job) {
    try {
      while (!job.isDone()) {
        T item = queue.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (item != null) {
          return Optional.of(item);
        }
      }
      return Optional.ofNullable(queue.poll());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    }
  }

  private static void end(Future<Void> job) {
    boolean abandoned = !job.isDone() && job.cancel(true);
    if (Thread.currentThread().isInterrupted()) {
      throw MlxException.interrupted();
    }
    try {
      if (!abandoned) {
        job.get();
      }
    } catch (ExecutionException e) {
      throw new IllegalStateException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw MlxException.interrupted().causedBy(e);
    }
  }
}
