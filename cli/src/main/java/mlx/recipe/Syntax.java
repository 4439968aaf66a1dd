package mlx.recipe;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.ValueParser;

/** The pieces that the values of options share. */
public final class Syntax {
  private static final String QUOTES = "`'\"";

  /** The two sides of an option's {@code =} or {@code :}. */
  public record Pair(String left, String right) {}

  private Syntax() {}

  public static MlxException malformed(String option, String value, String form) {
    return MlxException.usage(
        option + " '" + Words.shorten(value) + "': not understood",
        "Write " + option + " " + form + ".");
  }

  /** Cuts at the first separator outside backticks that has something before it. */
  public static Optional<Pair> cut(String text, char separator) {
    boolean quoted = false;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      quoted ^= c == '`';
      // A colon that starts an item of COLS belongs to a kind, such as :text.
      boolean kind = c == ':' && i > 0 && text.charAt(i - 1) == ',';
      if (c == separator && !quoted && !kind && !text.substring(0, i).isBlank()) {
        return Optional.of(new Pair(text.substring(0, i).strip(), text.substring(i + 1).strip()));
      }
    }
    return Optional.empty();
  }

  public static Pair cut(String option, String text, char separator, String form) {
    return cut(text, separator).orElseThrow(() -> malformed(option, text, form));
  }

  /** Splits {@code a=b,c=d}, where any side may be in quotes. Empty if it has another form. */
  public static Optional<List<Pair>> pairs(String text) {
    List<Pair> pairs = new ArrayList<>();
    int at = 0;
    while (at <= text.length()) {
      int equals = endOfItem(text, at, "=");
      if (equals == text.length()) {
        return Optional.empty();
      }
      int comma = endOfItem(text, equals + 1, ",");
      pairs.add(
          new Pair(text.substring(at, equals).strip(), text.substring(equals + 1, comma).strip()));
      at = comma + 1;
    }
    return Optional.of(pairs);
  }

  private static int endOfItem(String text, int from, String ends) {
    int at = from;
    while (at < text.length() && text.charAt(at) == ' ') {
      at++;
    }
    if (at < text.length() && QUOTES.indexOf(text.charAt(at)) >= 0) {
      char quote = text.charAt(at);
      int close = text.indexOf(quote, at + 1);
      while (close >= 0 && close + 1 < text.length() && text.charAt(close + 1) == quote) {
        close = text.indexOf(quote, close + 2);
      }
      at = Math.max(at, close);
    }
    int end = text.indexOf(ends, at);
    return end < 0 ? text.length() : end;
  }

  static boolean isQuoted(String text) {
    return text.length() >= 2
        && QUOTES.indexOf(text.charAt(0)) >= 0
        && text.charAt(text.length() - 1) == text.charAt(0);
  }

  /** A name or a value without the quotes around it, in which a doubled quote stands for one. */
  public static String unquote(String text) {
    if (!isQuoted(text)) {
      return text;
    }
    String quote = text.substring(0, 1);
    return text.substring(1, text.length() - 1).replace(quote + quote, quote);
  }

  /** A share above 0 and at most 1, as a fraction or a percentage. */
  public static double share(String option, String text) {
    boolean percent = text.endsWith("%");
    Object number =
        ValueParser.ISO.parse(
            text.substring(0, text.length() - (percent ? 1 : 0)), ColumnType.NUMBER);
    double share = NumberColumn.toDouble(number) / (percent ? 100 : 1);
    if (!(share > 0 && share <= 1)) {
      throw MlxException.usage(
          option + ": '" + text + "' is not a share",
          "Give a number between 0 and 1, such as 0.25.");
    }
    return share;
  }
}
