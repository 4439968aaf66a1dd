package mlx.core;

import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** A bar with the time remaining, drawn on a terminal once work has taken two seconds. */
public final class Progress implements AutoCloseable {
  private static final long PATIENCE_NANOS = 2_000_000_000L;
  private static final long REDRAW_NANOS = 100_000_000L;
  private static final int CELLS = 24;

  private final Caller caller;
  private final PrintStream err;
  private final boolean visible;
  private final String label;
  private final long total;
  private final long start = System.nanoTime();
  private long nextDraw = start + PATIENCE_NANOS;
  private long done;
  private boolean drawn;

  Progress(Caller caller, Notes notes, String label, long total) {
    this.caller = caller;
    this.err = new PrintStream(caller.err(), true, StandardCharsets.UTF_8);
    this.visible = caller.terminal().err() && notes.level() == Notes.Level.NORMAL;
    this.label = Words.printable(label);
    this.total = Math.max(1, total);
  }

  /** Counts finished units, and throws if the command was cancelled. */
  public synchronized void advance(long units) {
    caller.cancellation().check();
    done = Math.min(total, done + units);
    long now = System.nanoTime();
    if (visible && done > 0 && now - nextDraw >= 0) {
      nextDraw = now + REDRAW_NANOS;
      drawn = true;
      double share = (double) done / total;
      long left = Math.round((now - start) / 1e9 * (1 - share) / share);
      String bar = "#".repeat((int) (share * CELLS)) + "-".repeat(CELLS - (int) (share * CELLS));
      String line =
          String.format(
              Locale.ROOT,
              "%s [%s] %3.0f%% %d:%02d left",
              label,
              bar,
              share * 100,
              left / 60,
              left % 60);
      err.print(
          "\r"
              + line.substring(0, Math.min(line.length(), caller.terminal().width() - 1))
              + "\033[K");
    }
  }

  @Override
  public synchronized void close() {
    if (drawn) {
      err.print("\r\033[K");
    }
  }
}
