package mlx.runtime.expr;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and timestamps as Spark SQL reads and writes them. */
final class DateText {
  /** The patterns that mean the same to Spark and to java.time, once y is u. */
  static final String READABLE = pattern("yyyy|yy|M{1,4}|dd?|HH?|mm?|ss?");

  static final String WRITABLE = pattern("yyyy|yy|M{1,4}|dd?|HH?|hh?|mm?|ss?|E{1,4}|a|D|Q|SSS");

  private static final Pattern DATE =
      Pattern.compile("(?s)([-+]?\\d{4,7})(?:-(\\d\\d?)(?:-(\\d\\d?)(?:[ T].*)?)?)?");
  private static final String CLOCK =
      "(?<h>\\d\\d?)(?::(?<m>\\d\\d?)(?::(?<s>\\d\\d?)(?:\\.(?<f>\\d*+))?+(?<z>\\D.*)?)?)?";
  private static final Pattern TIMESTAMP =
      Pattern.compile("(?s)([-+]?\\d{4,6})(?:-(\\d\\d?)(?:-(\\d\\d?)(?:[ T]" + CLOCK + ")?)?)?");
  private static final Pattern TIME = Pattern.compile("(?s)(?:T|(?=\\d\\d?:))" + CLOCK);
  private static final DateTimeFormatter PLAIN =
      new DateTimeFormatterBuilder()
          .appendPattern("uuuu-MM-dd HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 0, 6, true)
          .toFormatter(Locale.US);

  private DateText() {}

  /** Up to 40 separators and fields, of which none runs on into more of its own letter. */
  private static String pattern(String fields) {
    return "(?:[-/:., _]|'T'|(?=([a-zA-Z]))(?:" + fields + ")(?!\\1)){1,40}";
  }

  static DateTimeFormatter formatter(String pattern) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(pattern.replace('y', 'u'))
        .toFormatter(Locale.US)
        .withResolverStyle(ResolverStyle.STRICT);
  }

  static String spell(Instant at) {
    return PLAIN.format(DateFunctions.utc(at));
  }

  static LocalDate date(String text) {
    LocalDate day = day(match(DATE, text));
    if (day.toEpochDay() != (int) day.toEpochDay()) {
      throw new DateTimeException(text);
    }
    return day;
  }

  /** A time of day alone is today's, as it is in Spark. */
  static Instant timestamp(String text) {
    boolean timeAlone = TIME.matcher(text).matches();
    Matcher parts = match(timeAlone ? TIME : TIMESTAMP, text);
    String fraction = Objects.requireNonNullElse(parts.group("f"), "") + "000000";
    LocalTime time =
        LocalTime.of(
            number(parts.group("h"), 0),
            number(parts.group("m"), 0),
            number(parts.group("s"), 0),
            number(fraction.substring(0, 6), 0) * 1000);
    ZoneId zone = parts.group("z") == null ? ZoneOffset.UTC : zone(parts.group("z").trim());
    return (timeAlone ? LocalDate.now(zone) : day(parts)).atTime(time).atZone(zone).toInstant();
  }

  /** Reads by a pattern. The fields that it lacks are those of 1970-01-01 00:00:00. */
  static Instant timestamp(String text, DateTimeFormatter format) {
    TemporalAccessor read = format.parse(text);
    return LocalDateTime.of(
            field(read, ChronoField.YEAR, 1970),
            field(read, ChronoField.MONTH_OF_YEAR, 1),
            field(read, ChronoField.DAY_OF_MONTH, 1),
            field(read, ChronoField.HOUR_OF_DAY, 0),
            field(read, ChronoField.MINUTE_OF_HOUR, 0),
            field(read, ChronoField.SECOND_OF_MINUTE, 0))
        .toInstant(ZoneOffset.UTC);
  }

  private static int field(TemporalAccessor read, ChronoField field, int otherwise) {
    return read.isSupported(field) ? read.get(field) : otherwise;
  }

  /** Spark also takes offsets such as +1:00 and +01:0. */
  private static ZoneId zone(String name) {
    String padded =
        name.replaceFirst("([-+])(\\d):", "$10$2:").replaceFirst("([-+]\\d\\d):(\\d)$", "$1:0$2");
    return ZoneId.of(padded, ZoneId.SHORT_IDS);
  }

  private static Matcher match(Pattern pattern, String text) {
    Matcher parts = pattern.matcher(text);
    if (!parts.matches()) {
      throw new DateTimeException(text);
    }
    return parts;
  }

  private static LocalDate day(Matcher parts) {
    return LocalDate.of(
        number(parts.group(1), 0), number(parts.group(2), 1), number(parts.group(3), 1));
  }

  private static int number(@Nullable String digits, int otherwise) {
    return digits == null ? otherwise : Integer.parseInt(digits);
  }
}
