package mlx.runtime.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.time.temporal.Temporal;
import java.util.Locale;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.Labels;
import org.jspecify.annotations.Nullable;

/**
 * Reads text as cells. Reading a table, replaying a recipe and loading a stored value all use it.
 *
 * @param mark the decimal mark
 * @param dayFirst null if only dates that cannot be mistaken are to be read
 */
public record ValueParser(char mark, Dates dates, @Nullable Boolean dayFirst, Notation notation)
    implements Serializable {
  /** How much of what only people write is accepted. */
  public enum Notation {
    /** No grouped digits, and only the dates of ISO 8601. */
    ISO,
    USUAL,
    /** The usual, and any {@link Amount}. */
    AMOUNTS
  }

  /** For text of which nothing is known. */
  public static final ValueParser PLAIN = new ValueParser('.', Dates.USUAL, null);

  /** For the values of options, stored values and casts. It reads back {@link Labels#of}. */
  public static final ValueParser ISO = new ValueParser('.', Dates.USUAL, null, Notation.ISO);

  private static final int LONGEST_TRUTH = 5;

  public ValueParser(char mark, Dates dates, @Nullable Boolean dayFirst) {
    this(mark, dates, dayFirst, Notation.USUAL);
  }

  /** For numbers and amounts with this decimal mark. */
  public static ValueParser amounts(char mark) {
    return new ValueParser(mark, Dates.USUAL, null, Notation.AMOUNTS);
  }

  public ValueParser with(Notation other) {
    return new ValueParser(mark, dates, dayFirst, other);
  }

  /** The cell, or null if the text does not spell one of this type. */
  public @Nullable Object parse(String text, ColumnType type) {
    if (type == ColumnType.TEXT) {
      return text;
    }
    byte[] b = text.strip().getBytes(UTF_8);
    return b.length == 0 ? null : parse(b, 0, b.length, type);
  }

  /** The same for UTF-8 that is not empty, and has no spaces around it. */
  public @Nullable Object parse(byte[] b, int from, int to, ColumnType type) {
    if (notation == Notation.AMOUNTS && type.isNumeric() && fit(b, from, to) == 0) {
      Amount amount = Amount.of(new String(b, from, to - from, UTF_8));
      return amount == null ? null : amount.value(with(Notation.USUAL), type);
    }
    return switch (type) {
      case INTEGER -> whole(b, from, to);
      case NUMBER -> fit(b, from, to) == 0 ? null : Numbers.real(b, from, to, mark);
      case BOOLEAN -> truth(b, from, to);
      case DATE, TIMESTAMP -> time(new String(b, from, to - from, UTF_8), type);
      case TEXT -> new String(b, from, to - from, UTF_8);
      case SPARSE, OTHER -> null;
    };
  }

  private int fit(byte[] b, int from, int to) {
    for (int i = from; notation == Notation.ISO && i < to; i++) {
      if (b[i] < '+' || b[i] == ',') {
        return 0;
      }
    }
    return Numbers.fit(b, from, to, mark);
  }

  private @Nullable Long whole(byte[] b, int from, int to) {
    int fit = fit(b, from, to);
    if ((fit & Numbers.WHOLE) != 0) {
      return Numbers.whole(b, from, to);
    }
    double value = fit == 0 ? Double.NaN : Numbers.real(b, from, to, mark);
    return NumberColumn.isWhole(value) ? (long) value : null;
  }

  private @Nullable Object time(String text, ColumnType type) {
    if (notation == Notation.ISO) {
      return dates.iso(text, type == ColumnType.DATE);
    }
    Temporal time = dates.parse(text, !Boolean.FALSE.equals(dayFirst));
    if (dayFirst == null) {
      Temporal other = dates.parse(text, false);
      time = time == null ? other : other == null || other.equals(time) ? time : null;
    }
    return time == null ? null : Dates.as(time, type);
  }

  /** What true, yes, y, t, 1 or their opposites mean, in any case. */
  public static @Nullable Boolean truth(byte[] b, int from, int to) {
    if (to == from || to - from > LONGEST_TRUTH || (to - from > 1 && b[from] < 'A')) {
      return null;
    }
    return switch (new String(b, from, to - from, UTF_8).toLowerCase(Locale.ROOT)) {
      case "true", "yes", "t", "y", "1" -> true;
      case "false", "no", "f", "n", "0" -> false;
      default -> null;
    };
  }
}
