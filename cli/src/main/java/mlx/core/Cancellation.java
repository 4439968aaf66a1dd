package mlx.core;

import java.util.ArrayList;
import java.util.List;
import mlx.runtime.common.MlxException;

/** The signal that a command's caller has gone. Long loops poll it; Spark jobs subscribe. */
public final class Cancellation {
  private final List<Runnable> listeners = new ArrayList<>();
  private volatile boolean cancelled;

  /** Stops the command, from any thread. */
  public void cancel() {
    List<Runnable> told;
    synchronized (this) {
      cancelled = true;
      told = List.copyOf(listeners);
      listeners.clear();
    }
    for (Runnable listener : told) {
      try {
        listener.run();
      } catch (RuntimeException e) {
        // What it would stop has gone already, as Spark does on a signal. The rest must be told.
      }
    }
  }

  public boolean isCancelled() {
    return cancelled;
  }

  /** Throws if the command was cancelled. */
  public void check() {
    if (cancelled) {
      throw MlxException.interrupted();
    }
  }

  /** Runs {@code listener} on cancellation, or now if that is past. */
  public void onCancel(Runnable listener) {
    synchronized (this) {
      if (!cancelled) {
        listeners.add(listener);
        return;
      }
    }
    listener.run();
  }
}
