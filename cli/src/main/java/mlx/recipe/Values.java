package mlx.recipe;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Pattern;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * The cells that rules see: a Long, Double, UTF8String or Boolean, an Integer of days, a Long of
 * microseconds, Spark's own form of anything nested, or null. NaN is never a value.
 */
public final class Values {
  private static final Pattern INTEGER = Pattern.compile("[-+]?\\d{1,19}");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?|Infinity)");

  private Values() {}

  /** The one Spark type that stands for all of its kind. */
  public static DataType standard(DataType type) {
    ColumnType kind = ColumnType.of(type);
    boolean nested = kind == ColumnType.OTHER || kind == ColumnType.SPARSE;
    return nested && !(type instanceof NullType) ? type : kind.sparkType();
  }

  /** Any of Spark's internal values, as a cell of its {@link #standard} type. */
  public static @Nullable Object standard(@Nullable Object value, ColumnType kind) {
    if (value == null) {
      return null;
    }
    return switch (kind) {
      case INTEGER -> value instanceof Long ? value : Long.valueOf(((Number) value).longValue());
      case NUMBER -> number(value instanceof Decimal exact ? exact.toDouble() : toDouble(value));
      default -> value;
    };
  }

  public static @Nullable Double number(double value) {
    return Double.isNaN(value) ? null : value;
  }

  /** A number or a truth value as a double; NaN if it is missing. */
  public static double toDouble(@Nullable Object cell) {
    if (cell instanceof Boolean truth) {
      return truth ? 1 : 0;
    }
    return cell == null ? Double.NaN : ((Number) cell).doubleValue();
  }

  /** The cell as a level or in a stored step. {@link #parse} reads it back exactly. */
  public static String spell(Object cell, ColumnType kind) {
    return switch (kind) {
      case NUMBER -> Labels.of((Double) cell);
      case DATE -> LocalDate.ofEpochDay((Integer) cell).toString();
      case TIMESTAMP -> DateTimeUtils.microsToInstant((Long) cell).toString();
      default -> cell.toString();
    };
  }

  /** The same spelling, at no cost for text. */
  public static UTF8String level(Object cell, ColumnType kind) {
    return cell instanceof UTF8String text ? text : UTF8String.fromString(spell(cell, kind));
  }

  /** The cell that the text spells, or null if it is no value of this kind. */
  public static @Nullable Object parse(String text, ColumnType kind) {
    String bare = text.strip();
    return switch (kind) {
      case TEXT -> UTF8String.fromString(text);
      case INTEGER -> parseInteger(bare);
      case NUMBER -> NUMBER.matcher(bare).matches() ? Double.valueOf(bare) : null;
      case BOOLEAN -> parseBoolean(bare);
      case DATE -> DateTimeUtils.stringToDate(UTF8String.fromString(bare)).getOrElse(() -> null);
      case TIMESTAMP -> parseTimestamp(bare);
      case SPARSE, OTHER -> null;
    };
  }

  private static @Nullable Long parseInteger(String text) {
    if (INTEGER.matcher(text).matches()) {
      try {
        return Long.valueOf(text);
      } catch (NumberFormatException tooLarge) {
        return null;
      }
    }
    double value = NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    return isWhole(value) ? Long.valueOf((long) value) : null;
  }

  private static @Nullable Boolean parseBoolean(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "t", "yes", "y", "1" -> Boolean.TRUE;
      case "false", "f", "no", "n", "0" -> Boolean.FALSE;
      default -> null;
    };
  }

  private static @Nullable Object parseTimestamp(String text) {
    // Spark would put a bare time on today's date, which a replay could not repeat.
    if (text.isEmpty() || text.startsWith("T") || text.matches("(?s)\\d{1,2}:.*")) {
      return null;
    }
    return DateTimeUtils.stringToTimestamp(UTF8String.fromString(text), ZoneOffset.UTC)
        .getOrElse(() -> null);
  }

  /** Whether the double is an integer that it holds exactly. */
  public static boolean isWhole(double value) {
    return value == Math.rint(value) && Math.abs(value) <= 0x1p53;
  }

  /** A long that sorts as the cell does, for anything but text. */
  public static long rank(Object cell) {
    if (cell instanceof Boolean truth) {
      return truth ? 1 : 0;
    }
    if (cell instanceof Double number) {
      // Adding zero makes -0.0 equal to 0.0.
      return flip(Double.doubleToLongBits(number + 0.0));
    }
    return ((Number) cell).longValue();
  }

  /** The number that has this {@link #rank}. */
  public static double ranked(long rank, ColumnType kind) {
    return kind == ColumnType.NUMBER ? Double.longBitsToDouble(flip(rank)) : (double) rank;
  }

  private static long flip(long bits) {
    return bits ^ ((bits >> 63) & Long.MAX_VALUE);
  }

  /** A learned number for people to read. */
  public static String brief(double value) {
    return Double.isFinite(value) && !isWhole(value)
        ? BigDecimal.valueOf(value).round(new MathContext(7)).stripTrailingZeros().toString()
        : Labels.of(value);
  }

  /** Refuses a column, in fitting or in replay, that a step cannot use. */
  public static void require(boolean fits, String column, ColumnType found, String needed) {
    if (!fits) {
      throw MlxException.badData(
          "column '" + column + "' is " + found + ", but the step needs " + needed,
          "Name another column, or convert it with recode --cast.");
    }
  }

  public static void requireNumeric(String column, ColumnType found) {
    require(found.isNumeric() || found == ColumnType.BOOLEAN, column, found, "numbers");
  }

  public static void requireScalar(String column, ColumnType found) {
    require(found != ColumnType.OTHER && found != ColumnType.SPARSE, column, found, "plain values");
  }

  /** Refuses a stored step that mlx cannot have written. */
  public static void check(boolean sound, String otherwise) {
    if (!sound) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
