package mlx.runtime.parse;

import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.runtime.column.ColumnType;
import org.jspecify.annotations.Nullable;

/**
 * A number as a price list or a ledger writes it: {@code -$1,462.54}, {@code 19.5%}, {@code (3.20)}
 * or {@code 3.20-}.
 *
 * @param number its digits and separators, after a minus sign if it is negative
 * @param unit its currency or percent sign, or empty
 */
public record Amount(String number, String unit) {
  public static final String PERCENT = "%";

  private static final int LONGEST = 64;

  /** A pattern for the units, which RE2 reads as Java does. */
  public static final String UNIT =
      "%|[A-Z]{0,3}\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|kr\\.?|zł|Kč";

  /** A sign or a bracket may be on either side of the unit. An accountant's zero is a dash. */
  private static final Pattern FORM =
      Pattern.compile(
          String.join(
              "\\h*+",
              "([-+−(]?)",
              "(?<before>" + UNIT + ")?",
              "([-+−(]?)",
              "(?<digits>[.,]?\\d(?:[\\d.,'’\\h]*\\d)?|-)",
              "([-)]?)",
              "(?<after>" + UNIT + ")?",
              "([-)]?)"));

  /** The parts of the text, or null if it is not laid out as an amount. */
  public static @Nullable Amount of(String text) {
    Matcher parts = FORM.matcher(text);
    if (text.length() > LONGEST
        || !parts.matches()
        || (parts.group("before") != null && parts.group("after") != null)) {
      return null;
    }
    String unit =
        Objects.requireNonNullElse(
            parts.group("before"), Objects.requireNonNullElse(parts.group("after"), ""));
    unit = unit.replace(".", "");
    String digits = parts.group("digits");
    if (digits.equals("-")) {
      return unit.isEmpty() ? null : new Amount("0", unit);
    }
    return switch (parts.group(1) + parts.group(3) + parts.group(5) + parts.group(7)) {
      case "", "+" -> new Amount(digits, unit);
      case "-", "−", "()" -> new Amount("-" + digits, unit);
      default -> null;
    };
  }

  /** The value, where a percentage is a hundredth as in a spreadsheet. */
  @Nullable Object value(ValueParser plain, ColumnType type) {
    if (!unit.equals(PERCENT)) {
      return plain.parse(number, type);
    }
    return plain.parse(number, ColumnType.NUMBER) instanceof Double points
        ? ValueParser.ISO.parse(BigDecimal.valueOf(points).movePointLeft(2).toPlainString(), type)
        : null;
  }
}
