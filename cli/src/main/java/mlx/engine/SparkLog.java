package mlx.engine;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import mlx.core.Notes;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * Sends Spark's log to the commands that asked for it with {@code -v}. It stands in for Log4j,
 * which is slow to start and knows nothing of callers; {@code spark.options} names it to SLF4J.
 *
 * <p>A line from a command's own thread or tasks goes to that command. A line from one of Spark's
 * shared threads has no owner, and is shown only while a single command is running.
 */
public final class SparkLog implements SLF4JServiceProvider {
  private record Command(Thread thread, Notes notes) {}

  private static final Map<String, Command> RUNNING = new ConcurrentHashMap<>();
  private static final Map<String, Command> VERBOSE = new ConcurrentHashMap<>();

  /** Notes that the command of this job group runs on this thread. */
  static void enter(String group, Notes notes) {
    Command command = new Command(Thread.currentThread(), notes);
    RUNNING.put(group, command);
    if (notes.level() == Notes.Verbosity.VERBOSE) {
      VERBOSE.put(group, command);
    }
  }

  static void leave(String group) {
    VERBOSE.remove(group);
    RUNNING.remove(group);
  }

  private static boolean owns(String group, Command command) {
    TaskContext task = TaskContext.get();
    return task != null
        ? group.equals(task.getLocalProperty("spark.jobGroup.id"))
        : command.thread().equals(Thread.currentThread()) || RUNNING.size() == 1;
  }

  @Override
  public ILoggerFactory getLoggerFactory() {
    return NoteLogger::new;
  }

  @Override
  public IMarkerFactory getMarkerFactory() {
    return new BasicMarkerFactory();
  }

  @Override
  public MDCAdapter getMDCAdapter() {
    return new NOPMDCAdapter();
  }

  @Override
  public String getRequestedApiVersion() {
    return "2.0";
  }

  @Override
  public void initialize() {}

  /** The logger of one class. */
  private static final class NoteLogger extends LegacyAbstractLogger {
    NoteLogger(String name) {
      this.name = name;
    }

    @Override
    public boolean isTraceEnabled() {
      return false;
    }

    @Override
    public boolean isDebugEnabled() {
      return false;
    }

    @Override
    public boolean isInfoEnabled() {
      return !VERBOSE.isEmpty();
    }

    @Override
    public boolean isWarnEnabled() {
      return isInfoEnabled();
    }

    @Override
    public boolean isErrorEnabled() {
      return isInfoEnabled();
    }

    @Override
    protected @Nullable String getFullyQualifiedCallerName() {
      return null;
    }

    @Override
    protected void handleNormalizedLoggingCall(
        Level level,
        @Nullable Marker marker,
        String pattern,
        Object @Nullable [] arguments,
        @Nullable Throwable thrown) {
      StringWriter text = new StringWriter();
      text.append(level + " " + name.substring(name.lastIndexOf('.') + 1) + ": ");
      text.append(MessageFormatter.basicArrayFormat(pattern, arguments)).append('\n');
      if (thrown != null) {
        thrown.printStackTrace(new PrintWriter(text));
      }
      VERBOSE.forEach(
          (group, command) -> {
            if (owns(group, command)) {
              command.notes().log(text.toString());
            }
          });
    }
  }
}
