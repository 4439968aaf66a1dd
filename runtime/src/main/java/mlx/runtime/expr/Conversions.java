package mlx.runtime.expr;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Pattern;
import mlx.runtime.common.MlxException;
import mlx.runtime.expr.Operators.Body;
import mlx.runtime.expr.Operators.Site;
import mlx.runtime.expr.ValueType.Base;
import org.jspecify.annotations.Nullable;

/** Casts, as Spark makes them in ANSI mode and UTC. */
final class Conversions {
  static final Operators TABLE = new Operators();

  private static final String SCALAR = "(boolean|int|long|float|double|decimal|text)";
  private static final String TIME = "(text|date|timestamp)";
  private static final String CASTS =
      "(null -> T|%s -> %s|%s -> %s|timestamp -> long|(int|long) -> timestamp)"
          .formatted(SCALAR, SCALAR, TIME, TIME);
  private static final Pattern WHOLE = Pattern.compile("[-+]?[0-9]+");

  static {
    TABLE.special("cast", CASTS, site -> site.strict(cast(site)));
    TABLE.special("try_cast", CASTS, site -> site.lenient(cast(site)));
  }

  private Conversions() {}

  private static Body cast(Site site) {
    ValueType from = site.typeOf(0);
    ValueType to = site.type();
    Function<Object, @Nullable Object> convert =
        from.base() == Base.TEXT ? text -> parse((String) text, to) : converter(from, to);
    return a -> {
      try {
        Object value = convert.apply(a.values[0]);
        return value == null ? null : to.fit(value);
      } catch (NumberFormatException | DateTimeException e) {
        throw refuse(a.values[0], from, to, "because it is malformed");
      } catch (ArithmeticException e) {
        throw from.base() == Base.DATE ? e : refuse(a.values[0], from, to, "due to an overflow");
      }
    };
  }

  private static MlxException refuse(Object value, ValueType from, ValueType to, String why) {
    return RowErrors.badCast(
        "The value %s of the type \"%s\" cannot be cast to \"%s\" %s"
            .formatted(
                value instanceof String text ? RowErrors.quote(text) : spell(value, from),
                from.sql(),
                to.sql(),
                why));
  }

  private static Function<Object, @Nullable Object> converter(ValueType from, ValueType to) {
    return switch (to.base()) {
      case TEXT -> value -> spell(value, from);
      case BOOLEAN -> value -> number(value).doubleValue() != 0;
      case INT, LONG -> value -> truncate(number(value));
      case FLOAT -> value -> number(value).floatValue();
      case DOUBLE -> value -> number(value).doubleValue();
      case DECIMAL -> value -> decimal(number(value));
      case DATE ->
          value -> value instanceof Instant at ? DateFunctions.utc(at).toLocalDate() : value;
      case TIMESTAMP -> Conversions::timestamp;
      case NULL, TEXTS -> value -> null;
    };
  }

  private static Number number(Object value) {
    if (value instanceof Boolean truth) {
      return truth ? 1L : 0L;
    }
    return value instanceof Instant at ? (Number) at.getEpochSecond() : (Number) value;
  }

  /** The whole part. As in Spark, 2^63 counts as the greatest long. */
  private static long truncate(Number value) {
    if (value instanceof Double x && !(Math.abs(x) <= 0x1p63)) {
      throw new ArithmeticException("long overflow");
    }
    return value instanceof BigDecimal x ? x.toBigInteger().longValueExact() : value.longValue();
  }

  private static @Nullable BigDecimal decimal(Number value) {
    if (value instanceof Double x) {
      return Double.isFinite(x) ? BigDecimal.valueOf(x) : null;
    }
    return value instanceof BigDecimal x ? x : BigDecimal.valueOf(value.longValue());
  }

  private static Object timestamp(Object value) {
    if (value instanceof Long seconds) {
      return DateFunctions.instant(TimeUnit.SECONDS.toMicros(seconds));
    }
    return value instanceof LocalDate day ? day.atStartOfDay().toInstant(ZoneOffset.UTC) : value;
  }

  private static String spell(Object value, ValueType type) {
    return switch (type.base()) {
      case FLOAT -> Float.toString(((Double) value).floatValue());
      case DECIMAL -> ((BigDecimal) value).toPlainString();
      case TIMESTAMP -> DateText.spell((Instant) value);
      default -> value.toString();
    };
  }

  private static Object parse(String text, ValueType to) {
    return switch (to.base()) {
      case BOOLEAN -> truth(trim(text));
      case INT, LONG -> whole(trim(text), to);
      case FLOAT, DOUBLE -> real(text, to);
      case DECIMAL -> {
        // The time that BigDecimal takes to read digits is quadratic.
        if (text.length() > 10_000) {
          throw RowErrors.tooMuch("A decimal of more than 10,000 characters is too long");
        }
        yield new BigDecimal(text.trim());
      }
      case DATE -> DateText.date(trim(text));
      // Spark allows no space before a leading T.
      case TIMESTAMP ->
          DateText.timestamp(
              trim(text).startsWith("T") && !text.startsWith("T") ? text : trim(text));
      default -> text;
    };
  }

  /** Without the ASCII spaces and control characters at either end. */
  private static String trim(String text) {
    return TextFunctions.trim(text, c -> c <= ' ' || c == 0x7f, true, true);
  }

  private static boolean truth(String text) {
    return switch (text.length() > 5 ? "" : text.toLowerCase(Locale.ROOT)) {
      case "t", "true", "y", "yes", "1" -> true;
      case "f", "false", "n", "no", "0" -> false;
      default -> throw new NumberFormatException();
    };
  }

  private static long whole(String text, ValueType to) {
    // Java alone would take the digits of any script.
    String digits = WHOLE.matcher(text).matches() ? text : "";
    return to.base() == Base.INT ? Integer.parseInt(digits) : Long.parseLong(digits);
  }

  private static double real(String text, ValueType to) {
    return switch (text.trim().length() > 9 ? "" : text.trim().toLowerCase(Locale.ROOT)) {
      case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      case "nan" -> Double.NaN;
      default -> to.base() == Base.FLOAT ? Float.parseFloat(text) : Double.parseDouble(text);
    };
  }
}
