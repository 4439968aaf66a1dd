package mlx.runtime.parse;

import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/**
 * The usual spellings of dates and times, and one more that the user may give. A time is held as if
 * its clock were UTC's. One that has an offset is first moved to the clock of the zone.
 */
public final class Dates implements Serializable {
  public static final String DAY_FIRST = "dmy";
  public static final String MONTH_FIRST = "mdy";
  public static final String YEAR_FIRST = "ymd";

  /** The zone that leaves each time on its own clock, whatever its offset. */
  public static final String LOCAL = "local";

  public static final Dates USUAL = of(null, null, null);

  private static final String TIME =
      "(?:(?:T|,? +)(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)? ?([AaPp][Mm])?"
          + " ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?";
  private static final Pattern DATE =
      Pattern.compile(
          "(?:[A-Za-z]{3,9}, )?(\\d{1,4}|[A-Za-z]{3,9})(?:st|nd|rd|th)?([-/. ]|\\. )(\\d{1,2}|[A-Za-z]{3,9})(?:st|nd|rd|th)?"
              + "(?:\\2|, | )(\\d{1,4})"
              + TIME);
  private static final Pattern ISO =
      Pattern.compile("([-+]\\d{4,6}|\\d{4})(?:-(\\d\\d?)(?:-(\\d\\d?)(?:[ T](.*))?)?)?");
  private static final Pattern ISO_TIME =
      Pattern.compile("(\\d\\d?)(?::(\\d\\d?)(?::(\\d\\d?)(?:\\.(\\d*))?\\s*(\\S.*)?)?)?");
  private static final int HOUR = 5;
  private static final int SHORTEST = 6;
  private static final int LONGEST = 64;

  /** Two-digit years run from 1969 to 2068, as in POSIX. */
  private static final int USUAL_CENTURY = 1969;

  private static final String STRFTIME = "YymdHIMSfpbBz";
  private static final List<String> JAVA =
      List.of(
          "uuuu", "yy", "M", "d", "H", "h", "mm", "ss", "SSSSSS", "a", "MMM", "MMMM", "[XXX][XX]");

  private final @Nullable String format;
  private final int century;
  private final @Nullable String zone;
  private final transient @Nullable DateTimeFormatter pattern;
  private final @Nullable Boolean dayFirst;
  private final boolean yearFirst;
  private final boolean shortPattern;

  /** Null for {@link #LOCAL}. */
  private final @Nullable ZoneId clock;

  private Dates(@Nullable String format, int century, @Nullable String zone) {
    this.format = format;
    this.century = century;
    this.zone = zone;
    this.clock = zone == null ? ZoneOffset.UTC : zone.equals(LOCAL) ? null : zoneNamed(zone);
    String order = format == null ? "" : format.toLowerCase(Locale.ROOT);
    this.yearFirst = order.equals(YEAR_FIRST);
    boolean ordered = order.equals(DAY_FIRST) || order.equals(MONTH_FIRST);
    if (format == null || yearFirst || ordered) {
      this.pattern = null;
      this.shortPattern = false;
      this.dayFirst = ordered ? Boolean.valueOf(order.equals(DAY_FIRST)) : null;
    } else {
      String java =
          format.contains("%")
              ? fromStrftime(format)
              : format.replace('Y', 'y').replace("DD", "dd");
      String[] aroundShortYear = java.split("(?<!y)yy(?!y)", 2);
      this.pattern = compile(format, aroundShortYear, century);
      this.shortPattern = aroundShortYear.length == 2;
      this.dayFirst = java.indexOf('d') < java.indexOf('M');
    }
  }

  /**
   * Whatever is null is as usual.
   *
   * @param format {@code dmy}, {@code mdy}, {@code ymd}, a pattern of Java's or one of strftime's
   * @param century the first of the hundred years that two digits stand for
   * @param zone a zone's name, or {@link #LOCAL}
   */
  public static Dates of(
      @Nullable String format, @Nullable Integer century, @Nullable String zone) {
    if (century != null && (century < 1000 || century > 9900)) {
      throw MlxException.usage(
          "--century " + century + " is not a year of four digits",
          "Give the first of the hundred years, such as 1930 for 1930 to 2029.");
    }
    return new Dates(format, century == null ? USUAL_CENTURY : century, zone);
  }

  private static ZoneId zoneNamed(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw MlxException.usage(
              "--zone '" + name + "' is unknown",
              Words.nearest(name, new TreeSet<>(ZoneId.getAvailableZoneIds()))
                  .map(near -> "Did you mean '" + near + "'?")
                  .orElse("Give a name such as Europe/Paris, an offset such as +05:30, or local."))
          .causedBy(e);
    }
  }

  private static DateTimeFormatter compile(String format, String[] aroundShortYear, int century) {
    try {
      String java = String.join("", aroundShortYear);
      if (!java.contains("d") || !java.contains("M")) {
        throw new IllegalArgumentException("it needs a day (d) and a month (M)");
      }
      DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
      builder.appendPattern(aroundShortYear[0]);
      if (aroundShortYear.length == 2) {
        builder
            .appendValueReduced(ChronoField.YEAR_OF_ERA, 2, 2, century)
            .appendPattern(aroundShortYear[1]);
      }
      return builder
          .parseDefaulting(ChronoField.ERA, 1)
          .toFormatter(Locale.ENGLISH)
          .withResolverStyle(ResolverStyle.STRICT);
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw MlxException.usage(
              "--date-format '" + format + "': " + e.getMessage(),
              "Give dmy, mdy, ymd, or a pattern such as 'dd/MM/yyyy HH:mm'.")
          .causedBy(e);
    }
  }

  /** A formatter cannot be sent to a task, so it is made again there. */
  private Object readResolve() {
    return of(format, century, zone);
  }

  /** The first of the hundred years that two digits stand for. */
  public int century() {
    return century;
  }

  /** The zone that the user gave, if any. */
  public @Nullable String zone() {
    return zone;
  }

  /** The time that the zone's clock shows at this moment. */
  public Instant onClock(ZonedDateTime moment) {
    return (clock == null ? moment : moment.withZoneSameInstant(clock))
        .toLocalDateTime()
        .toInstant(ZoneOffset.UTC);
  }

  /** A timestamp as CSV and SQL spell it. */
  public static String format(Instant time) {
    LocalDateTime utc = LocalDateTime.ofInstant(time, ZoneOffset.UTC);
    return utc.toLocalDate() + " " + DateTimeFormatter.ISO_LOCAL_TIME.format(utc);
  }

  /** A LocalDate or an Instant as a cell of either type. */
  public static Temporal as(Temporal time, ColumnType type) {
    if (time instanceof Instant instant) {
      return type == ColumnType.DATE ? LocalDate.ofInstant(instant, ZoneOffset.UTC) : instant;
    }
    return type == ColumnType.DATE
        ? time
        : ((LocalDate) time).atStartOfDay().toInstant(ZoneOffset.UTC);
  }

  /** ISO 8601 as SQL's casts read it: it may stop after any field, and a date ignores its time. */
  @Nullable Temporal iso(String text, boolean dateOnly) {
    Matcher date = ISO.matcher(text);
    try {
      if (!date.matches()) {
        return null;
      }
      LocalDate day = LocalDate.of(field(date, 1, 0), field(date, 2, 1), field(date, 3, 1));
      Matcher time = ISO_TIME.matcher(Objects.requireNonNullElse(date.group(4), "0"));
      if (dateOnly || !time.matches()) {
        return dateOnly ? day : null;
      }
      String micros = (Objects.requireNonNullElse(time.group(4), "") + "000000").substring(0, 6);
      return place(
          day.atTime(
              field(time, 1, 0),
              field(time, 2, 0),
              field(time, 3, 0),
              1000 * Integer.parseInt(micros)),
          time.group(5) == null ? null : ZoneId.of(time.group(5), ZoneId.SHORT_IDS));
    } catch (DateTimeException e) {
      return null;
    }
  }

  private Instant place(LocalDateTime time, @Nullable ZoneId own) {
    return own == null ? time.toInstant(ZoneOffset.UTC) : onClock(time.atZone(own));
  }

  private static int field(Matcher parts, int group, int absent) {
    return parts.group(group) == null ? absent : Integer.parseInt(parts.group(group));
  }

  /** The moment that a spreadsheet's serial number of days stands for. */
  public static LocalDateTime ofSerial(double days, boolean from1904) {
    // Excel counts a 29 February 1900 that never was.
    LocalDate epoch =
        from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days < 60 ? 31 : 30);
    return epoch.atStartOfDay().plus(Duration.ofMillis(Math.round(days * 86_400_000)));
  }

  private static String fromStrftime(String format) {
    // Without separators, each field must have its full width.
    boolean packed = format.matches(".*%[Yymd]%.*");
    return Pattern.compile("%(.)|[A-Za-z]+")
        .matcher(format)
        .replaceAll(
            found -> {
              int index = found.group(1) == null ? -1 : STRFTIME.indexOf(found.group(1));
              if (index < 0) {
                return Matcher.quoteReplacement("'" + found.group() + "'");
              }
              return JAVA.get(index).repeat(packed && "mdHI".contains(found.group(1)) ? 2 : 1);
            });
  }

  /** The order that the user gave, if any. */
  public @Nullable Boolean dayFirst() {
    return dayFirst;
  }

  public boolean hasPattern() {
    return pattern != null;
  }

  /** Whether the user's pattern has a year of two digits. */
  public boolean hasShortPattern() {
    return shortPattern;
  }

  /** A cheap test that spares most text the regular expression. */
  public static boolean mayBeDate(byte[] b, int from, int to) {
    return to - from >= SHORTEST
        && to - from <= LONGEST
        && (Character.isDigit(b[to - 1]) || "ZMmCT".indexOf(b[to - 1]) >= 0);
  }

  /** A LocalDate or Instant if the text has the user's pattern. */
  public @Nullable Temporal byPattern(String text) {
    if (pattern == null) {
      return null;
    }
    try {
      TemporalAccessor parsed = pattern.parse(text);
      LocalDate day = LocalDate.from(parsed);
      LocalTime time = parsed.query(TemporalQueries.localTime());
      return time == null ? day : place(day.atTime(time), parsed.query(TemporalQueries.zone()));
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** The parts of the text, if it is laid out as a date usually is. */
  public static @Nullable Matcher parts(String text) {
    Matcher parts = DATE.matcher(text);
    return parts.matches() ? parts : null;
  }

  /** Whether the parts have a year of two digits. */
  public static boolean hasShortYear(Matcher parts) {
    boolean yearLeads =
        parts.end(1) - parts.start(1) == 4 && Character.isDigit(parts.group(1).charAt(0));
    return !yearLeads && parts.end(4) - parts.start(4) <= 2;
  }

  /** A LocalDate or Instant, or null if the text is neither. */
  public @Nullable Temporal parse(String text, boolean dayLeads) {
    Temporal given = byPattern(text);
    Matcher parts = given == null ? parts(text) : null;
    return parts == null ? given : usual(parts, dayLeads);
  }

  /** What the parts say, taking a leading number for the day or else for the month. */
  public @Nullable Temporal usual(Matcher parts, boolean dayLeads) {
    try {
      LocalDate day = day(parts.group(1), parts.group(2), parts.group(3), parts.group(4), dayLeads);
      return day == null || parts.group(HOUR) == null ? day : instant(day, parts);
    } catch (DateTimeException | NumberFormatException e) {
      return null;
    }
  }

  private @Nullable LocalDate day(
      String first, String separator, String second, String third, boolean dayLeads) {
    boolean namedFirst = Character.isLetter(first.charAt(0));
    boolean named = namedFirst || Character.isLetter(second.charAt(0));
    if (!named && separator.equals(" ")) {
      return null;
    }
    if (!namedFirst
        && (first.length() == 4 || (yearFirst && first.length() == 2 && third.length() == 2))) {
      return third.length() > 2
          ? null
          : LocalDate.of(year(first), month(second), Integer.parseInt(third));
    }
    // Short fields with other separators are more often versions or codes, as in 1.2.10.
    boolean shortYear =
        third.length() == 2
            && (named || separator.equals("/") || first.length() + second.length() == 4);
    if ((!shortYear && third.length() != 4) || (!namedFirst && first.length() > 2)) {
      return null;
    }

    // Nobody who separates with full stops puts the month first.
    boolean monthLeads = namedFirst || (!named && !dayLeads && !separator.startsWith("."));
    return LocalDate.of(
        year(third),
        month(monthLeads ? first : second),
        Integer.parseInt(monthLeads ? second : first));
  }

  private int year(String digits) {
    int year = Integer.parseInt(digits);
    return digits.length() > 2 ? year : century + Math.floorMod(year - century, 100);
  }

  private static int month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    String upper = text.toUpperCase(Locale.ROOT);
    return Stream.of(Month.values())
        .filter(month -> month.name().startsWith(upper))
        .mapToInt(Month::getValue)
        .findFirst()
        .orElse(0);
  }

  private Instant instant(LocalDate day, Matcher parts) {
    int hour = Integer.parseInt(parts.group(HOUR));
    String second = Objects.requireNonNullElse(parts.group(HOUR + 2), "0");
    String fraction = parts.group(HOUR + 3);
    String half = parts.group(HOUR + 4);
    String offset = parts.group(HOUR + 5);
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (half.equalsIgnoreCase("pm") ? 12 : 0);
    }
    int nanos =
        fraction == null ? 0 : Integer.parseInt(fraction + "0".repeat(9 - fraction.length()));
    return place(
        day.atTime(hour, Integer.parseInt(parts.group(HOUR + 1)), Integer.parseInt(second), nanos),
        offset == null
            ? null
            : Character.isLetter(offset.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(offset));
  }
}
