package mlx.spark;

import java.util.Objects;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.apache.spark.SparkThrowable;

/** Spark's complaints, cut down to one line. */
final class SparkErrors {
  private SparkErrors() {}

  /** The error for an expression that failed on a row. */
  static MlxException inRow(Throwable cause) {
    for (Throwable inner = cause; inner != null; inner = inner.getCause()) {
      if (inner instanceof MlxException known) {
        return known;
      }
    }
    String condition = cause instanceof SparkThrowable spark ? "" + spark.getCondition() : "";
    String remedy;
    if (condition.contains("BY_ZERO")) {
      remedy = "Use try_divide(a, b) or try_mod(a, b), which give a missing value instead.";
    } else if (condition.startsWith("CAST")) {
      remedy = "Use try_cast(x AS TYPE), which gives a missing value instead.";
    } else if (condition.contains("OVERFLOW")) {
      remedy = "Work in double, or use try_add or try_multiply, which give a missing value.";
    } else {
      remedy = "Guard it with if(...), or use the function's try_ form if it has one.";
    }
    return MlxException.badData(reason(cause), remedy).causedBy(cause);
  }

  /** The first sentence of the message, without Spark's codes. */
  static String reason(Throwable cause) {
    String message = Objects.requireNonNullElse(cause.getMessage(), "it failed");
    String line = message.strip().lines().findFirst().orElse("");
    String plain =
        line.replaceFirst("^\\[[A-Z_.0-9]+] ", "")
            .replaceFirst("^Cannot resolve \".*\" due to data type mismatch: ", "")
            .replaceFirst("(?:\\. (?:Use|Correct|If|Please|You|To) |\\.? SQLSTATE|\\.$).*", "");
    return Words.shorten(plain);
  }
}
