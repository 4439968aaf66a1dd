package mlx.runtime.parse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Numbers as people write them, in UTF-8, with a decimal point or a decimal comma. */
public final class Numbers {
  /** It can be read as a number, though perhaps not without loss, as with {@code 007}. */
  public static final int READABLE = 1;

  /** It is a number, and not a code that happens to be made of digits. */
  public static final int NUMBER = 2;

  /** It has no fraction and fits a long. */
  public static final int WHOLE = 4;

  private static final int EXACT_DIGITS = 15;
  private static final int LONG_DIGITS = 18;
  private static final int PHONE_DIGITS = 9;
  private static final int LONGEST = 400;
  private static final double[] TENS =
      IntStream.rangeClosed(0, EXACT_DIGITS).mapToDouble(power -> Math.pow(10, power)).toArray();

  /** No-break spaces, a thin space and a curly apostrophe, as UTF-8 read as Latin-1. */
  private static final List<String> WIDE_SEPARATORS =
      List.of("\302\240", "\342\200\257", "\342\200\211", "\342\200\231");

  private static final String MINUS = "\342\210\222";
  private static final Pattern INFINITY = Pattern.compile("(?i)inf(inity)?");

  private Numbers() {}

  /** The flags above that hold for these bytes, with this decimal mark. */
  public static int fit(byte[] b, int from, int to, char mark) {
    int start = from + signLength(b, from, to);
    int i = digitsEnd(b, start, to);
    int lead = i - start;
    if (to - from > LONGEST || (lead == 0 && (i == to || b[i] != mark))) {
      return isInfinity(b, start, to) ? READABLE | NUMBER : 0;
    }
    int digits = lead;
    if (lead >= 1 && lead <= 3 && b[start] != '0') {
      for (int width;
          i < to
              && (width = separatorLength(b, i, to, mark)) > 0
              && digitsEnd(b, i + width, to) == i + width + 3;
          i += width + 3) {
        digits += 3;
      }
    }
    boolean padded = lead > 1 && b[start] == '0';
    if (i == to) {
      boolean fits = digits <= LONG_DIGITS || whole(b, from, to) != null;
      boolean phone = b[from] == '+' && digits >= PHONE_DIGITS;
      return READABLE | (fits ? WHOLE : 0) | (fits && !padded && !phone ? NUMBER : 0);
    }
    boolean fraction = b[i] == mark;
    if (fraction) {
      int end = digitsEnd(b, i + 1, to);
      digits += end - i - 1;
      i = end;
    }
    if (digits == 0) {
      return 0;
    }
    int flags = padded ? READABLE : READABLE | NUMBER;
    if (i == to) {
      return flags;
    }
    int exponent = i + 1 < to && (b[i + 1] == '-' || b[i + 1] == '+') ? i + 2 : i + 1;
    if ((b[i] | 0x20) != 'e' || exponent == to || digitsEnd(b, exponent, to) != to) {
      return 0;
    }
    // A hash such as 12345e67 has a long mantissa with no point, or a huge exponent.
    boolean hash =
        !fraction && exponent == i + 1 && (lead > 2 || to - exponent > 2 || b[start] == '0');
    if (to - exponent > 2 && Double.isInfinite(real(b, from, to, mark))) {
      return 0;
    }
    return hash ? READABLE : flags;
  }

  private static int digitsEnd(byte[] b, int from, int to) {
    int i = from;
    while (i < to && b[i] >= '0' && b[i] <= '9') {
      i++;
    }
    return i;
  }

  private static int signLength(byte[] b, int from, int to) {
    if (from < to && (b[from] == '-' || b[from] == '+')) {
      return 1;
    }
    return startsWith(b, from, to, MINUS) ? MINUS.length() : 0;
  }

  private static int separatorLength(byte[] b, int at, int to, char mark) {
    if (b[at] >= 0) {
      return b[at] != mark && (b[at] == ',' || b[at] == '.' || b[at] == ' ' || b[at] == '\'')
          ? 1
          : 0;
    }
    return WIDE_SEPARATORS.stream()
        .filter(wide -> startsWith(b, at, to, wide))
        .mapToInt(String::length)
        .sum();
  }

  private static boolean startsWith(byte[] b, int from, int to, String prefix) {
    for (int i = 0; i < prefix.length(); i++) {
      if (from + i == to || b[from + i] != (byte) prefix.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private static boolean isInfinity(byte[] b, int from, int to) {
    return (to - from == 3 || to - from == 8)
        && (b[from] | 0x20) == 'i'
        && INFINITY.matcher(new String(b, from, to - from, ISO_8859_1)).matches();
  }

  private static boolean isNegative(byte[] b, int from) {
    return b[from] == '-' || b[from] < 0;
  }

  /** The digits as a long, whatever separates them, or null if they overflow. */
  public static @Nullable Long whole(byte[] b, int from, int to) {
    long negated = 0;
    for (int i = from; i < to; i++) {
      int digit = b[i] - '0';
      if (digit >= 0 && digit <= 9) {
        if (negated < Long.MIN_VALUE / 10 || negated * 10 < Long.MIN_VALUE + digit) {
          return null;
        }
        negated = negated * 10 - digit;
      }
    }
    if (isNegative(b, from)) {
      return negated;
    }
    return negated == Long.MIN_VALUE ? null : -negated;
  }

  /** The value of bytes that are {@link #READABLE}. */
  static double real(byte[] b, int from, int to, char mark) {
    long mantissa = 0;
    int digits = 0;
    int point = -1;
    for (int i = from; i < to; i++) {
      if (b[i] >= '0' && b[i] <= '9' && digits < EXACT_DIGITS) {
        mantissa = mantissa * 10 + (b[i] - '0');
        digits++;
      } else if (b[i] == mark) {
        point = digits;
      } else if (b[i] >= '0') {
        return longReal(b, from, to, mark);
      }
    }
    // Both operands are exact, so one division rounds correctly (Clinger, 1990).
    double size = mantissa / TENS[point < 0 ? 0 : digits - point];
    return isNegative(b, from) ? -size : size;
  }

  private static double longReal(byte[] b, int from, int to, char mark) {
    int start = from + signLength(b, from, to);
    char[] plain = new char[to - start];
    int length = 0;
    for (int i = start; i < to; i++) {
      if (b[i] == mark || b[i] >= '0' || b[i] == '-') {
        plain[length++] = b[i] == mark ? '.' : (char) b[i];
      }
    }
    double size =
        isInfinity(b, start, to)
            ? Double.POSITIVE_INFINITY
            : NumberInput.parseDouble(plain, 0, length, true);
    return isNegative(b, from) ? -size : size;
  }
}
