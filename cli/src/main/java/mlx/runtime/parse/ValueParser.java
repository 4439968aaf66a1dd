package mlx.runtime.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.Objects;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.table.Cells;
import mlx.table.Names;
import mlx.table.read.Example;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Reads text as Spark's internal values, once the conventions are settled.
 *
 * @param mark the decimal mark
 * @param dayFirst null if only dates that cannot be mistaken are to be read
 */
public record ValueParser(char mark, Dates dates, @Nullable Boolean dayFirst) {
  public static final ValueParser PLAIN = new ValueParser('.', Dates.USUAL, null);

  private static final int LONGEST_TRUTH = 5;

  public @Nullable Object parse(String text, ColumnType type) {
    byte[] b = (type == ColumnType.TEXT ? text : text.strip()).getBytes(UTF_8);
    return parse(b, 0, b.length, type);
  }

  /** The value, or null if the bytes do not spell one of this type. */
  public @Nullable Object parse(byte[] b, int from, int to, ColumnType type) {
    return switch (type) {
      case INTEGER -> whole(b, from, to);
      case NUMBER -> Numbers.fit(b, from, to, mark) == 0 ? null : Numbers.real(b, from, to, mark);
      case BOOLEAN -> truth(b, from, to);
      case DATE, TIMESTAMP -> time(new String(b, from, to - from, UTF_8), type);
      case TEXT, SPARSE, OTHER -> UTF8String.fromBytes(Arrays.copyOfRange(b, from, to));
    };
  }

  private @Nullable Long whole(byte[] b, int from, int to) {
    int fit = Numbers.fit(b, from, to, mark);
    if ((fit & Numbers.WHOLE) != 0) {
      return Numbers.whole(b, from, to);
    }
    double value = fit == 0 ? Double.NaN : Numbers.real(b, from, to, mark);
    return value == Math.rint(value) && Math.abs(value) < 0x1p53 ? (long) value : null;
  }

  private @Nullable Object time(String text, ColumnType type) {
    Temporal time = dates.parse(text, !Boolean.FALSE.equals(dayFirst));
    if (dayFirst == null && !Objects.equals(time, dates.parse(text, false))) {
      return null;
    }
    if (type == ColumnType.DATE && time instanceof Instant instant) {
      time = LocalDate.ofInstant(instant, ZoneOffset.UTC);
    }
    return time == null ? null : Cells.internal(time, type);
  }

  /** What true, yes, y, t, 1 or their opposites mean, in any case. */
  public static @Nullable Boolean truth(byte[] b, int from, int to) {
    if (to == from || to - from > LONGEST_TRUTH || (to - from > 1 && b[from] < 'A')) {
      return null;
    }
    return switch (Names.fold(new String(b, from, to - from, ISO_8859_1))) {
      case "true", "yes", "t", "y", "1" -> true;
      case "false", "no", "f", "n", "0" -> false;
      default -> null;
    };
  }

  public static MlxException unfit(String place, String column, String text, ColumnType type) {
    return MlxException.badData(
        place + ", column '" + column + "': cannot read " + Example.quote(text) + " as " + type,
        "Correct the value, declare it missing with --na, "
            + (type == ColumnType.DATE || type == ColumnType.TIMESTAMP
                ? "give --date-format, "
                : "")
            + "or choose another --type.");
  }
}
