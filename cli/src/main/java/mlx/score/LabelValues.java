package mlx.score;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import mlx.runtime.column.ColumnType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Turns labels back into the values that they were spelt from. */
public final class LabelValues {
  private LabelValues() {}

  /** The label as a cell of an internal row, or null if no value of the type is spelt so. */
  public static @Nullable Object of(String label, ColumnType type) {
    try {
      return switch (type) {
        case TEXT -> UTF8String.fromString(label);
        case INTEGER ->
            Long.toString(Long.parseLong(label)).equals(label) ? Long.valueOf(label) : null;
        case NUMBER -> Double.valueOf(label);
        case BOOLEAN ->
            (label.equals("true") || label.equals("false")) ? Boolean.valueOf(label) : null;
        case DATE -> Integer.valueOf((int) LocalDate.parse(label).toEpochDay());
        case TIMESTAMP ->
            Long.valueOf(ChronoUnit.MICROS.between(Instant.EPOCH, Instant.parse(label)));
        case SPARSE, OTHER -> null;
      };
    } catch (NumberFormatException | DateTimeException | ArithmeticException e) {
      return null;
    }
  }
}
