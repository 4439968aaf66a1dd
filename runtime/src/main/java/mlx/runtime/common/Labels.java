package mlx.runtime.common;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;

/** One spelling and one order for classes and levels, whatever type their column has. */
public final class Labels {
  private static final Set<String> AFFIRMATIVE = Set.of("1", "true", "yes");
  private static final Pattern NUMBER =
      Pattern.compile("-?\\d{1,40}(\\.\\d{1,40})?([eE][-+]?\\d{1,3})?");

  private Labels() {}

  /** A number as a label. Whole numbers lose their point, so that 1.0 and 1 are one class. */
  public static String of(double value) {
    return value == Math.rint(value) && Math.abs(value) < 1e15
        ? Long.toString((long) value)
        : Double.toString(value);
  }

  /** A cell as a label, which reads back exactly. A whole decimal keeps all its digits. */
  public static String of(Object cell) {
    if (cell instanceof BigDecimal exact) {
      return exact.scale() == 0 ? exact.toPlainString() : of(exact.doubleValue());
    }
    return cell instanceof Double number ? of(number.doubleValue()) : cell.toString();
  }

  /** A number for people to read: seven digits, with an exponent only if it is huge or tiny. */
  public static String brief(double value) {
    return brief(value, 7);
  }

  /** The same, with this many digits. A whole number keeps all of its own. */
  public static String brief(double value, int digits) {
    double size = Math.abs(value);
    if (!Double.isFinite(value) || (value == Math.rint(value) && size < 1e15)) {
      return of(value);
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
    return size >= 1e-7 && size < 1e15 ? rounded.toPlainString() : rounded.toString();
  }

  /** The text without what tells only its typing apart: case, padding and Unicode's forms. */
  public static String fold(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKC)
        .strip()
        .toUpperCase(Locale.ROOT)
        .toLowerCase(Locale.ROOT);
  }

  /** What all spellings of a label share, so that 1, 01, 1.0 and True have one meaning. */
  public static String meaning(String label) {
    String folded = fold(label);
    return switch (folded) {
      case "true", "yes" -> "1";
      case "false", "no" -> "0";
      default ->
          NUMBER.matcher(folded).matches()
              ? new BigDecimal(folded).stripTrailingZeros().toString()
              : folded;
    };
  }

  /** The labels by value if all are numbers, and otherwise as text. */
  public static List<String> sorted(Collection<String> labels) {
    Comparator<String> asText = Comparator.naturalOrder();
    boolean numbers = labels.stream().allMatch(label -> NUMBER.matcher(label).matches());
    return labels.stream()
        .sorted(
            numbers
                ? Comparator.<String, BigDecimal>comparing(BigDecimal::new).thenComparing(asText)
                : asText)
        .toList();
  }

  /** Of two classes: 1, true or yes; else the rarer; else the later. */
  public static String positive(List<String> classes, ToLongFunction<String> rows) {
    String first = classes.get(0);
    String second = classes.get(1);
    if (isAffirmative(first) != isAffirmative(second)) {
      return isAffirmative(first) ? first : second;
    }
    return rows.applyAsLong(first) < rows.applyAsLong(second) ? first : second;
  }

  private static boolean isAffirmative(String label) {
    return AFFIRMATIVE.contains(label.toLowerCase(Locale.ROOT));
  }

  /** The class that a user means by {@code typed}: itself, or the same number or truth value. */
  public static Optional<String> find(String typed, List<String> classes) {
    if (classes.contains(typed)) {
      return Optional.of(typed);
    }
    List<String> alike =
        classes.stream().filter(label -> meaning(label).equals(meaning(typed))).toList();
    return alike.size() == 1 ? Optional.of(alike.get(0)) : Optional.empty();
  }
}
