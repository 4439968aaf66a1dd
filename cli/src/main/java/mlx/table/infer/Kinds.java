package mlx.table.infer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.Temporal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.runtime.parse.Dates;
import mlx.runtime.parse.Numbers;
import mlx.runtime.parse.ValueParser;
import org.jspecify.annotations.Nullable;

/** The ways that a field can be read, as bits. A column can be read as all of its fields can. */
public final class Kinds {
  /** The three flags of {@link Numbers} come first for a point, then shifted for a comma. */
  static final int COMMA_SHIFT = 3;

  static final int READABLE = Numbers.READABLE | (Numbers.READABLE << COMMA_SHIFT);
  public static final int POINT_NUMBER = Numbers.NUMBER;
  static final int COMMA_NUMBER = Numbers.NUMBER << COMMA_SHIFT;
  public static final int NUMBER = POINT_NUMBER | COMMA_NUMBER;

  /** Its value does not depend on the decimal mark. */
  static final int UNMARKED = 1 << 6;

  public static final int BOOLEAN = 1 << 7;

  /** It can be read as a truth value if asked, as 1, Y and t can. */
  static final int FLAG = 1 << 8;

  static final int DAY_FIRST = 1 << 9;
  static final int MONTH_FIRST = 1 << 10;
  public static final int DATE = DAY_FIRST | MONTH_FIRST;

  /** Its value does not depend on whether the day or the month leads. */
  public static final int UNORDERED = 1 << 11;

  public static final int TIMELESS = 1 << 12;

  /** It has the pattern that the user gave. */
  static final int PATTERN = 1 << 13;

  /** It is a date whose year has two digits. */
  static final int SHORT_YEAR = 1 << 14;

  /** It would be a date if its first two digits were the year, as in 24-01-15. */
  static final int YEAR_FIRST = 1 << 15;

  /** It is the t or f that PostgreSQL writes for a truth value. */
  static final int T_OR_F = 1 << 16;

  /** It has no decimal mark, or may be two choices from a short list, as in 2,4. */
  static final int CHOICES = 1 << 17;

  private static final Pattern TWO_CHOICES = Pattern.compile("([1-9]),([1-9]|1\\d)");

  public static final int TYPED = NUMBER | BOOLEAN | DATE;

  private Kinds() {}

  public static int of(String text) {
    byte[] b = text.strip().getBytes(UTF_8);
    return b.length == 0 ? 0 : of(b, 0, b.length, Dates.USUAL);
  }

  /**
   * The kinds of a field that is not empty. Dates are looked for only if {@code dates} is given.
   */
  public static int of(byte[] b, int from, int to, @Nullable Dates dates) {
    int point = Numbers.fit(b, from, to, '.');
    int kinds =
        hasMark(b, from, to)
            ? point | (Numbers.fit(b, from, to, ',') << COMMA_SHIFT)
            : point | (point << COMMA_SHIFT) | UNMARKED | CHOICES;
    if (to - from <= 4
        && (kinds & NUMBER) == COMMA_NUMBER
        && areChoices(new String(b, from, to - from, UTF_8))) {
      kinds |= CHOICES;
    }
    if (ValueParser.truth(b, from, to) != null) {
      kinds |=
          to - from > 1 ? BOOLEAN | FLAG : b[from] == 't' || b[from] == 'f' ? T_OR_F | FLAG : FLAG;
    }
    if (dates != null && (dates.hasPattern() || (point == 0 && Dates.mayBeDate(b, from, to)))) {
      kinds |= ofDate(new String(b, from, to - from, UTF_8), dates);
    }
    return kinds;
  }

  private static boolean areChoices(String text) {
    Matcher two = TWO_CHOICES.matcher(text);
    return two.matches() && Integer.parseInt(two.group(1)) < Integer.parseInt(two.group(2));
  }

  private static boolean hasMark(byte[] b, int from, int to) {
    for (int i = from; i < Math.min(to, from + 64); i++) {
      if (b[i] == '.' || b[i] == ',') {
        return true;
      }
    }
    return false;
  }

  private static int ofDate(String text, Dates dates) {
    Temporal given = dates.byPattern(text);
    if (given != null) {
      return PATTERN
          | DATE
          | UNORDERED
          | (given instanceof LocalDate ? TIMELESS : 0)
          | (dates.hasShortPattern() ? SHORT_YEAR : 0);
    }
    Matcher parts = Dates.parts(text);
    if (parts == null) {
      return 0;
    }
    Temporal dayFirst = dates.usual(parts, true);
    Temporal monthFirst = parts.end(1) - parts.start(1) > 2 ? dayFirst : dates.usual(parts, false);
    int year =
        !Dates.hasShortYear(parts)
            ? 0
            : ShortYears.mayLeadWithYear(parts) ? SHORT_YEAR | YEAR_FIRST : SHORT_YEAR;
    return year
        | (dayFirst != null ? DAY_FIRST : 0)
        | (monthFirst != null ? MONTH_FIRST : 0)
        | (Objects.equals(dayFirst, monthFirst) ? UNORDERED : 0)
        | (dayFirst instanceof Instant || monthFirst instanceof Instant ? 0 : TIMELESS);
  }
}
