package mlx.command;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import mlx.core.Devices;
import mlx.runtime.common.MlxException;
import org.apache.spark.SparkThrowable;
import org.jspecify.annotations.Nullable;

/** Finds what went wrong in whatever a command threw, however deeply Spark wrapped it. */
final class Failures {
  private static final int DEEPEST = 32;

  private Failures() {}

  /** The message and the status for {@code thrown}. */
  static MlxException explain(Throwable thrown) {
    if (isOutOfMemory(thrown)) {
      return MlxException.outOfMemory().causedBy(thrown);
    }
    List<Throwable> causes = causes(thrown);
    for (Throwable cause : causes) {
      if (cause instanceof MlxException known) {
        return known;
      }
    }
    for (int i = causes.size() - 1; i >= 0; i--) {
      MlxException recognised = recognise(causes.get(i));
      if (recognised != null) {
        return recognised.causedBy(thrown);
      }
    }
    Throwable root = causes.get(causes.size() - 1);
    return MlxException.failure(
            "internal error: " + firstLine(root.toString()),
            "This is a bug in mlx; -v shows where.")
        .causedBy(thrown);
  }

  private static @Nullable MlxException recognise(Throwable cause) {
    String message = firstLine(String.valueOf(cause.getMessage()));
    if (isFullDisk(message)) {
      return MlxException.failure(
          "cannot write: " + message,
          "Make room on the disk of the output, or set MLX_TMPDIR to one that has some.");
    }
    if (cause instanceof StackOverflowError) {
      return MlxException.badData(
          "an expression or a value is nested too deeply",
          "Simplify it, or work in smaller steps.");
    }
    // SQL's class 22 is "data exception": a bad cast, a division by zero, an overflow.
    if (cause instanceof SparkThrowable spark
        && String.valueOf(spark.getSqlState()).startsWith("22")) {
      return MlxException.badData(message, "Correct the value, or the expression that met it.");
    }
    if (cause instanceof IOException) {
      return MlxException.failure("input or output failed: " + cause, "-v shows where.");
    }
    return null;
  }

  private static boolean isFullDisk(String message) {
    return message.contains("No space left on device")
        || message.contains("Disk quota exceeded")
        || message.contains("File too large");
  }

  static boolean isOutOfMemory(Throwable thrown) {
    if (thrown instanceof MlxException known && known.remedy().contains("spark.executor.memory")) {
      // It was an executor's heap, and this one is sound.
      return false;
    }
    for (Throwable cause : causes(thrown)) {
      // A task's error may arrive as text only.
      if (cause instanceof OutOfMemoryError
          || (!(cause instanceof MlxException)
              && String.valueOf(cause.getMessage()).contains("java.lang.OutOfMemoryError"))) {
        return true;
      }
    }
    return false;
  }

  static boolean isClosedPipe(Throwable thrown) {
    List<Throwable> causes = causes(thrown);
    // Spark's own connections break too, and that is a failure.
    return thrown instanceof MlxException
        && causes.size() == 2
        && Devices.isClosedPipe(causes.get(1));
  }

  private static List<Throwable> causes(Throwable thrown) {
    List<Throwable> causes = new ArrayList<>();
    for (Throwable t = thrown; t != null && causes.size() < DEEPEST; t = t.getCause()) {
      causes.add(t);
    }
    return causes;
  }

  private static String firstLine(String text) {
    return text.lines().findFirst().orElse("");
  }
}
