package mlx.core;

import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/** A command's standard error: what it guessed, dropped or could not do. */
public final class Notes {
  /** How much to say. */
  public enum Verbosity {
    QUIET,
    NORMAL,
    VERBOSE;

    /** The level that {@code -q} and {@code -v} ask for. */
    public static Verbosity of(boolean quiet, boolean verbose) {
      return verbose ? VERBOSE : quiet ? QUIET : NORMAL;
    }
  }

  private final PrintStream err;
  private final String prefix;
  private final Verbosity level;
  private final Set<String> said = Collections.synchronizedSet(new HashSet<>());
  private final Set<String> warnings = Collections.synchronizedSet(new LinkedHashSet<>());

  /** Notes that start with {@code command}, such as "mlx train". */
  public Notes(OutputStream err, String command, Verbosity level) {
    this.err = new PrintStream(err, true, StandardCharsets.UTF_8);
    this.prefix = command + ": ";
    this.level = level;
  }

  /** Notes that nobody reads, for work that repeats what was already reported. */
  public static Notes discarded() {
    return new Notes(OutputStream.nullOutputStream(), "", Verbosity.QUIET);
  }

  public Verbosity level() {
    return level;
  }

  /** Says what was done or guessed, on one line, and once however many models meet it. */
  public void note(String message) {
    if (level != Verbosity.QUIET && said.add(message)) {
      event(message);
    }
  }

  /** Says what has just happened, on one line, however often it has happened before. */
  public void event(String message) {
    if (level != Verbosity.QUIET) {
      err.print(prefix + safe(message) + "\n");
    }
  }

  /** Says that the result may mislead, on one line. */
  public void warn(String message) {
    warnings.add(Secrets.hide(message));
    note("warning: " + message);
  }

  /** Warns even under {@code -q}, of what would go wrong unseen in a model that is kept. */
  public void alert(String message) {
    warnings.add(message);
    if (said.add("warning: " + message)) {
      err.print(prefix + Words.printable("warning: " + message) + "\n");
    }
  }

  /** Every warning so far, at any level, for an output that must carry them. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Passes on lines of a library's log. */
  public void log(String text) {
    text.lines().forEach(line -> err.print(safe(line.replace("\t", "  ")) + "\n"));
  }

  /** Reports the failure that ends the command, at any level. */
  public void error(MlxException failure) {
    String remedy = failure.remedy().isEmpty() ? "" : "  " + safe(failure.remedy()) + "\n";
    err.print(prefix + safe(failure.problem()) + "\n" + remedy);
    if (level == Verbosity.VERBOSE) {
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      err.print(Secrets.hide(trace.toString()));
    }
  }

  private static String safe(String text) {
    return Words.printable(Secrets.hide(text));
  }
}
