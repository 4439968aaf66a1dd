package mlx.recipe;

import java.util.Objects;
import java.util.function.Supplier;
import mlx.runtime.common.MlxException;
import org.apache.spark.SparkThrowable;
import org.jspecify.annotations.Nullable;

/** The errors that steps share, with Spark's complaints cut down to one line. */
public final class Faults {
  private static final int LONGEST = 240;

  private Faults() {}

  /** The error for a step that failed on a row as it was written. */
  public static MlxException inRow(String step, @Nullable Object row, Throwable cause) {
    String place = step + ": " + (row == null ? "" : "row " + row + ": ");
    if (cause instanceof MlxException known) {
      return MlxException.badData(place + known.problem(), known.remedy());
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
    return MlxException.badData(place + reason(cause), remedy).causedBy(cause);
  }

  /** Works on a stored step. What would be a usage error on a command line is the file's fault. */
  public static <T> T ofStored(Supplier<T> work) {
    try {
      return work.get();
    } catch (MlxException e) {
      throw MlxException.badData("the model's recipe: " + e.problem(), e.remedy()).causedBy(e);
    }
  }

  public static MlxException noValues(String column) {
    return MlxException.badData(
        "column '" + column + "': no values to learn from",
        "Fill it with a constant, or leave it out.");
  }

  public static MlxException infinite(String column) {
    return MlxException.badData(
        "column '" + column + "': holds an infinite or enormous value",
        "Remove it first, with recode --where or --set.");
  }

  /** The first sentence of the message, without Spark's codes. */
  public static String reason(Throwable cause) {
    String message = Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getName());
    String line = message.strip().lines().findFirst().orElse("");
    String plain =
        line.replaceFirst("^\\[[A-Z_.0-9]+] ", "")
            .replaceFirst("^Cannot resolve \".*\" due to data type mismatch: ", "")
            .replaceFirst("(?:\\. (?:Use|Correct|If|Please|You|To) |\\.? SQLSTATE|\\.$).*", "");
    return shorten(plain);
  }

  public static String shorten(String text) {
    return text.length() <= LONGEST ? text : text.substring(0, LONGEST) + "...";
  }
}
