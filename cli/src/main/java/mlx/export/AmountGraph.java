package mlx.export;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import mlx.onnx.Tensor;
import mlx.runtime.parse.Amount;

/**
 * Reads texts as {@link Amount} does. ONNX cannot take characters out of a text, so a pattern asks
 * for each bit of each digit.
 *
 * @param mark the decimal mark
 */
record AmountGraph(Tensor texts, char mark) {
  private static final int MOST_DIGITS = 20;
  private static final List<String> WITH_BIT = List.of("[13579]", "[2367]", "[4-7]", "[89]");
  private static final String SPACE = "[\\s\\pZ]*";

  /** The amounts, or else the plain numbers, and NaN for any other text. */
  Tensor numbers() {
    Tensor positive = texts.matches(signed("\\+?", ""));
    Tensor negative =
        texts.matches(String.join("|", signed("[-−]", ""), signed("", "-"), signed("\\(", "\\)")));
    Tensor tooLong = texts.matches("(?s)(?:\\D*\\d){" + (MOST_DIGITS + 1) + "}.*");
    Tensor size = digits().over(divisor());
    return positive
        .or(negative)
        .and(tooLong.not())
        .choose(negative.choose(size.times(-1), size), Spellings.numbers(texts));
  }

  /** The same, but NaN for what a cast with this unit refuses. */
  Tensor numbersIn(String unit) {
    Tensor numbers = numbers();
    String around = "[\\d\\s\\pZ.,'’()+−-]*";
    Tensor hasUnit = texts.matches("(?s).*(?:" + Amount.UNIT + ").*");
    Tensor refused = hasUnit.and(texts.matches(around + Pattern.quote(unit) + around).not());
    if (unit.equals(Amount.PERCENT)) {
      refused = refused.or(hasUnit.not().and(numbers.apply("Abs").above(1)));
    }
    return refused.choose(Tensor.of(Double.NaN), numbers);
  }

  /** An amount between two signs, each of which may be on either side of the unit. */
  private String signed(String before, String after) {
    String separator = "[" + (mark == '.' ? "," : ".") + " '’\\x{a0}\\x{2009}\\x{202f}]";
    String fraction = "[" + mark + "]\\d+";
    String number =
        "(?:(?:[1-9]\\d?\\d?(?:"
            + separator
            + "\\d{3})+|\\d+)(?:"
            + fraction
            + ")?|"
            + fraction
            + ")";
    String orDash = "(?:" + number + "|-)";
    return String.join(
        "|",
        spaced(withUnit(before), orDash, after),
        spaced(before, orDash, withUnit(after)),
        spaced(before, number, after));
  }

  private static String withUnit(String sign) {
    String unit = "(?:" + Amount.UNIT + ")";
    return "(?:" + spaced(sign, unit) + "|" + spaced(unit, sign) + ")";
  }

  private static String spaced(String... parts) {
    return SPACE + String.join(SPACE, parts) + SPACE;
  }

  /** All the digits as one whole number. */
  private Tensor digits() {
    Map<String, Double> worth = new LinkedHashMap<>();
    for (int place = 0; place < MOST_DIGITS; place++) {
      for (int bit = 0; bit < WITH_BIT.size(); bit++) {
        worth.put(
            "(?s).*" + WITH_BIT.get(bit) + "(?:\\D*\\d){" + place + "}\\D*",
            (1 << bit) * Math.pow(10, place));
      }
    }
    return total(worth);
  }

  /** A power of ten, for the decimals and a percent sign. The point of {@code kr.} is no mark. */
  private Tensor divisor() {
    Map<String, Double> worth = new LinkedHashMap<>();
    String upToMark = mark == '.' ? "(?:.*[^r])?\\." : ".*,";
    for (int decimals = 1; decimals <= MOST_DIGITS; decimals++) {
      worth.put("(?s)" + upToMark + "\\d{" + decimals + "}\\D*", Math.pow(10, decimals));
    }
    Tensor percent = texts.matches("(?s).*" + Amount.PERCENT + ".*");
    return total(worth)
        .apply("Max", Tensor.of(1))
        .times(percent.choose(Tensor.of(100), Tensor.of(1)));
  }

  /** The sum of what the patterns that match are worth. */
  private Tensor total(Map<String, Double> worth) {
    return Tensor.beside(worth.keySet().stream().map(texts::matches).toList())
        .asNumber()
        .times(Tensor.vector(worth.values().stream().mapToDouble(Double::doubleValue).toArray()))
        .sums();
  }
}
