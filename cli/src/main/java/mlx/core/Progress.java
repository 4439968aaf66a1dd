package mlx.core;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import mlx.runtime.common.Words;

/** Work of a known size, which a terminal shows as a bar with the time remaining. */
public final class Progress implements AutoCloseable {
  private final Cancellation cancellation;
  private final StatusLine line;
  private final StatusLine.Gauge gauge;
  private final AtomicLong done = new AtomicLong();

  Progress(Cancellation cancellation, StatusLine line, String label, long total) {
    this.cancellation = cancellation;
    this.line = line;
    long start = System.nanoTime();
    gauge =
        () ->
            Optional.of(
                new StatusLine.Completed(
                    Words.printable(label),
                    Math.min(1, done.doubleValue() / Math.max(1, total)),
                    System.nanoTime() - start));
    line.add(gauge);
  }

  /** Counts finished units, from any thread, and throws if the command was cancelled. */
  public void advance(long units) {
    cancellation.check();
    done.addAndGet(units);
  }

  @Override
  public void close() {
    line.remove(gauge);
  }
}
