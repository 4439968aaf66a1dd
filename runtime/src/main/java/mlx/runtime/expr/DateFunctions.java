package mlx.runtime.expr;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.TextStyle;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAdjusters;
import java.util.Locale;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import mlx.runtime.expr.Operators.Args;
import mlx.runtime.expr.Operators.Code;
import mlx.runtime.expr.Operators.Site;

/** Dates and timestamps, in UTC. Spark counts days in an int and microseconds in a long. */
final class DateFunctions {
  static final Operators TABLE = new Operators();

  private static final long MILLION = 1_000_000;
  private static final String PERIODS = "(?i)year|yyyy|yy|quarter|month|mon|mm|week";
  private static final String UNITS = "(?i)day|hour|minute|second";

  static {
    part("year", LocalDate::getYear);
    part("quarter", day -> day.get(IsoFields.QUARTER_OF_YEAR));
    part("month", LocalDate::getMonthValue);
    part("day", LocalDate::getDayOfMonth);
    part("day_of_year", LocalDate::getDayOfYear);
    part("day_of_week", day -> day.getDayOfWeek().getValue() % 7 + 1);
    part("weekday", day -> day.getDayOfWeek().getValue() - 1);
    part("week_of_year", day -> day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
    part("year_of_week", day -> day.get(IsoFields.WEEK_BASED_YEAR));
    part("epoch_day", day -> (int) day.toEpochDay());
    TABLE.strict("hour", "timestamp -> int", a -> utc(a.instant(0)).getHour());
    TABLE.strict("minute", "timestamp -> int", a -> utc(a.instant(0)).getMinute());
    TABLE.strict("second", "timestamp -> int", a -> utc(a.instant(0)).getSecond());
    TABLE.strict(
        "exact_second",
        "timestamp -> decimal",
        a -> BigDecimal.valueOf(Math.floorMod(micros(a.instant(0)), 60 * MILLION), 6));
    TABLE.strict(
        "day_name",
        "date -> text",
        a -> a.date(0).getDayOfWeek().getDisplayName(TextStyle.SHORT, Locale.US));
    TABLE.strict(
        "month_name",
        "date -> text",
        a -> a.date(0).getMonth().getDisplayName(TextStyle.SHORT, Locale.US));
    TABLE.strict(
        "last_day",
        "date -> date",
        a -> wrap(a.date(0).with(TemporalAdjusters.lastDayOfMonth()).toEpochDay()));
    TABLE.strict("from_epoch_day", "int -> date", a -> wrap(a.whole(0)));
    TABLE.strict("add_days", "date int -> date", a -> wrap(a.date(0).toEpochDay() + a.whole(1)));
    TABLE.strict(
        "subtract_days", "date int -> date", a -> wrap(a.date(0).toEpochDay() - a.whole(1)));
    TABLE.strict(
        "date_diff", "date date -> int", a -> (int) ChronoUnit.DAYS.between(a.date(1), a.date(0)));
    TABLE.strict(
        "add_months", "(date int -> date|timestamp int -> timestamp)", DateFunctions::addMonths);
    TABLE.strict(
        "add_micros",
        "timestamp long -> timestamp",
        a -> instant(Math.addExact(micros(a.instant(0)), a.whole(1))));
    TABLE.strict(
        "months_between", "timestamp timestamp boolean -> double", DateFunctions::monthsBetween);
    TABLE.strict(
        "make_date",
        "int int int -> date",
        a -> LocalDate.of((int) a.whole(0), (int) a.whole(1), (int) a.whole(2)));
    epoch("seconds", MILLION);
    epoch("millis", 1000);
    epoch("micros", 1);
    TABLE.strict("unix_time", "timestamp -> long", a -> micros(a.instant(0)) / MILLION);
    TABLE.special("truncate_date", "date text -> date", DateFunctions::truncateDate);
    TABLE.special("truncate_time", "text timestamp -> timestamp", DateFunctions::truncateTime);
    TABLE.special("time_diff", "timestamp timestamp text -> long", DateFunctions::timeDiff);
    TABLE.special("format_time", "timestamp text -> text", DateFunctions::format);
    TABLE.special("parse_time", "text text -> timestamp", site -> parse(site, false));
    TABLE.special("try_parse_time", "text text -> timestamp", site -> parse(site, true));
  }

  private DateFunctions() {}

  static long micros(Instant at) {
    // Counting down from the next second lets the earliest instant fit.
    long carry = at.getEpochSecond() < 0 ? 1 : 0;
    return Math.addExact(
        Math.multiplyExact(at.getEpochSecond() + carry, MILLION),
        at.getNano() / 1000 - carry * MILLION);
  }

  static Instant instant(long micros) {
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }

  static LocalDateTime utc(Instant at) {
    return LocalDateTime.ofInstant(at, ZoneOffset.UTC);
  }

  static LocalDate inRange(LocalDate day) {
    if (day.toEpochDay() != (int) day.toEpochDay()) {
      throw new ArithmeticException("overflow");
    }
    return day;
  }

  /** Spark's sums of days wrap round, as ints do. */
  private static LocalDate wrap(long day) {
    return LocalDate.ofEpochDay(day << 32 >> 32);
  }

  private static void part(String name, ToIntFunction<LocalDate> part) {
    TABLE.strict(name, "date -> int", a -> part.applyAsInt(a.date(0)));
  }

  private static void epoch(String unit, long micros) {
    TABLE.strict(
        "epoch_" + unit, "timestamp -> long", a -> Math.floorDiv(micros(a.instant(0)), micros));
    TABLE.strict(
        "from_epoch_" + unit,
        "(int|long) -> timestamp",
        a -> instant(Math.multiplyExact(a.whole(0), micros)));
  }

  private static Object addMonths(Args a) {
    return a.values[0] instanceof LocalDate day
        ? day.plusMonths(a.whole(1))
        : utc(a.instant(0)).plusMonths(a.whole(1)).toInstant(ZoneOffset.UTC);
  }

  /** Whole between like days or ends of months, and else with 31 days to the month. */
  private static Object monthsBetween(Args a) {
    LocalDateTime end = utc(a.instant(0));
    LocalDateTime start = utc(a.instant(1));
    double months = YearMonth.from(start).until(YearMonth.from(end), ChronoUnit.MONTHS);
    long days = (long) end.getDayOfMonth() - start.getDayOfMonth();
    if (days == 0
        || (end.plusDays(1).getDayOfMonth() == 1 && start.plusDays(1).getDayOfMonth() == 1)) {
      return months;
    }
    long seconds = days * 86_400 + secondOfDay(a.instant(0)) - secondOfDay(a.instant(1));
    double exact = months + seconds / (31 * 86_400.0);
    return a.values[2].equals(true) ? Math.round(exact * 1e8) / 1e8 : exact;
  }

  private static long secondOfDay(Instant at) {
    return (micros(at) - micros(at.truncatedTo(ChronoUnit.DAYS))) / MILLION;
  }

  private static UnaryOperator<LocalDate> startOf(String period) {
    return switch (period.toLowerCase(Locale.ROOT)) {
      case "week" -> day -> mondayAfter((int) day.toEpochDay() - 7);
      case "month", "mon", "mm" -> day -> wrap(day.withDayOfMonth(1).toEpochDay());
      case "quarter" -> day -> day.with(IsoFields.DAY_OF_QUARTER, 1);
      default -> day -> wrap(day.withDayOfYear(1).toEpochDay());
    };
  }

  /** Day 4 was a Monday. */
  private static LocalDate mondayAfter(int day) {
    int monday = day + 1 + Math.floorMod(3 - day, 7);
    return LocalDate.ofEpochDay(monday);
  }

  private static ChronoUnit unit(String name) {
    return ChronoUnit.valueOf(name.toUpperCase(Locale.ROOT) + "S");
  }

  private static Code truncateDate(Site site) {
    UnaryOperator<LocalDate> start = startOf(site.constant(1, PERIODS));
    return site.strict(a -> start.apply(a.date(0)));
  }

  private static Code truncateTime(Site site) {
    String name = site.constant(0, PERIODS + "|" + UNITS);
    if (name.matches(UNITS)) {
      ChronoUnit unit = unit(name);
      return site.strict(a -> a.instant(1).truncatedTo(unit));
    }
    UnaryOperator<LocalDate> start = startOf(name);
    return site.strict(
        a -> start.apply(utc(a.instant(1)).toLocalDate()).atStartOfDay().toInstant(ZoneOffset.UTC));
  }

  private static Code timeDiff(Site site) {
    ChronoUnit unit = unit(site.constant(2, UNITS + "|week|month|year"));
    return site.strict(a -> unit.between(utc(a.instant(0)), utc(a.instant(1))));
  }

  private static Code format(Site site) {
    DateTimeFormatter format = DateText.formatter(site.constant(1, DateText.WRITABLE));
    return site.strict(a -> format.format(utc(a.instant(0))));
  }

  private static Code parse(Site site, boolean lenient) {
    DateTimeFormatter format = DateText.formatter(site.constant(1, DateText.READABLE));
    return site.strict(
        a -> {
          try {
            return DateText.timestamp(a.text(0), format);
          } catch (DateTimeException e) {
            if (lenient) {
              return null;
            }
            throw e;
          }
        });
  }
}
