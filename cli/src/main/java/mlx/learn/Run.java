package mlx.learn;

import mlx.core.Notes;
import mlx.core.Progress;
import mlx.engine.Engine;
import org.jspecify.annotations.Nullable;

/**
 * The circumstances of one fit.
 *
 * @param trial whether the fit is one of many, whose warnings and progress nobody wants
 * @param deadline when, by {@link System#nanoTime}, to give up
 */
record Run(Engine engine, long seed, int threads, boolean trial, @Nullable Long deadline) {
  /** Thrown by a fit that passed its deadline. */
  static final class OutOfTime extends RuntimeException {}

  /** Counts a fit's rounds, and stops it when it is cancelled or late. */
  final class Rounds implements AutoCloseable {
    private final @Nullable Progress progress;

    private Rounds(@Nullable Progress progress) {
      this.progress = progress;
    }

    void next() {
      check();
      if (progress != null) {
        progress.advance(1);
      }
    }

    @Override
    public void close() {
      if (progress != null) {
        progress.close();
      }
    }
  }

  static Run of(Engine engine, long seed) {
    return new Run(engine, seed, Runtime.getRuntime().availableProcessors(), false, null);
  }

  Run asTrial(int trialThreads) {
    return new Run(engine, seed, trialThreads, true, deadline);
  }

  Run until(long nanoTime) {
    return new Run(engine, seed, threads, trial, nanoTime);
  }

  Notes notes() {
    return trial ? Notes.discarded() : engine.notes();
  }

  Rounds rounds(String label, long total) {
    return new Rounds(trial ? null : engine.context().progress(label, total));
  }

  void check() {
    engine.context().checkCancelled();
    if (deadline != null && System.nanoTime() - deadline > 0) {
      throw new OutOfTime();
    }
  }
}
