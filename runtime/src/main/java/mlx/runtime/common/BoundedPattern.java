package mlx.runtime.common;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A regular expression whose work on one text is bounded. The bounds count characters read and
 * nested calls, never time or bytes of stack, so a text passes or fails alike on every thread.
 */
public final class BoundedPattern {
  private static final long LEAST_STEPS = 10_000_000;
  private static final long MOST_STEPS = 1_000_000_000;
  private static final int STEPS_PER_FRAME = 50;

  /** A repeated group takes about six frames each time round. */
  private static final int MOST_FRAMES = 300_000;

  /** How far the depth may pass its bound between two checks. */
  private static final int SPARE_FRAMES = 1_000_000;

  /** Room for all those frames. It is address space, of which only what is used becomes memory. */
  private static final long STACK_BYTES = 384L << 20;

  private final Pattern pattern;
  private final int readsPerCheck;

  public BoundedPattern(Pattern pattern) {
    this.pattern = pattern;
    long groups = pattern.pattern().chars().filter(c -> c == '(').count();
    readsPerCheck = (int) Math.min(20_000, 1 + SPARE_FRAMES / (4 + 5 * groups));
  }

  /**
   * What {@code work} makes of a matcher over the text. It may be abandoned and run again on
   * another thread, so it must change nothing outside itself, and must not keep the matcher.
   *
   * @throws MlxException if the pattern needs too much work on this text
   */
  public <T> T apply(String text, Function<Matcher, T> work) {
    try {
      return work.apply(pattern.matcher(new Metered(text, false)));
    } catch (Unfinished | StackOverflowError longOrDeep) {
      return applyOnLargeStack(text, work);
    }
  }

  private <T> T applyOnLargeStack(String text, Function<Matcher, T> work) {
    try {
      return CompletableFuture.supplyAsync(
              () -> work.apply(pattern.matcher(new Metered(text, true))),
              task -> {
                Thread thread = new Thread(null, task, "mlx-regex", STACK_BYTES);
                thread.setDaemon(true);
                thread.start();
              })
          .join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Unfinished || e.getCause() instanceof StackOverflowError) {
        throw MlxException.badData(
            "The pattern needs too much work on a text of " + text.length() + " characters",
            "Simplify it: avoid a repeat within a repeat, and write [ab]* for (a|b)*.");
      } else if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }

  /** Stops a match. A trace of so deep a stack would be costly. */
  private static final class Unfinished extends RuntimeException {
    Unfinished() {
      super(null, null, false, false);
    }
  }

  /** A text that counts how often it is read. */
  private final class Metered implements CharSequence {
    private final String text;
    private final boolean onLargeStack;
    private long steps;
    private int reads = readsPerCheck;

    Metered(String text, boolean onLargeStack) {
      this.text = text;
      this.onLargeStack = onLargeStack;
      // A search for '.*x' is quadratic, and common enough to allow.
      steps = (long) Math.min(MOST_STEPS, LEAST_STEPS + 4.0 * text.length() * text.length());
    }

    @Override
    public char charAt(int index) {
      if (--reads < 0) {
        check();
      }
      return text.charAt(index);
    }

    private void check() {
      if (!onLargeStack) {
        throw new Unfinished();
      }
      long frames = StackWalker.getInstance().walk(Stream::count);
      steps -= readsPerCheck + frames * STEPS_PER_FRAME;
      reads = readsPerCheck;
      if (steps < 0 || frames > MOST_FRAMES) {
        throw new Unfinished();
      }
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.substring(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
