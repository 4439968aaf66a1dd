package mlx.recipe.step;

import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;

/**
 * The text of a {@code --set-each} or the replacement of a {@code --rename-each}, for one column.
 */
public final class Template {
  public static final String HOLE = "{}";

  /** A string literal, a backticked name, or a bare word. */
  private static final Pattern PIECE =
      Pattern.compile(
          "(?sU)'(?:[^'\\\\]++|\\\\.)*+'|\"(?:[^\"\\\\]++|\\\\.)*+\"|`[^`]*+`|(?:\\w++|\\{})++");

  private static final Pattern ESCAPE = Pattern.compile("(?s)[$\\\\](\\d)|\\\\(.)|(.)");

  private Template() {}

  /** The expression with the column's name in each hole, quoted as its surroundings need. */
  public static String fill(String expression, String column) {
    return PIECE
        .matcher(expression)
        .replaceAll(piece -> Matcher.quoteReplacement(fillPiece(piece.group(), column)));
  }

  private static String fillPiece(String piece, String column) {
    if (!piece.contains(HOLE)) {
      return piece;
    }
    return switch (piece.charAt(0)) {
      case '\'', '"' -> piece.replace(HOLE, column.replaceAll("['\"\\\\]", "\\\\$0"));
      case '`' -> piece.replace(HOLE, column.replace("`", "``"));
      default -> Field.quote(piece.replace(HOLE, column));
    };
  }

  /**
   * The name with every match replaced, as by {@code sed s///g}: {@code $1} or {@code \1} is a
   * group, and {@code \L} or {@code \U} changes the case of what follows, up to {@code \E}.
   */
  public static String rename(String name, Pattern pattern, String replacement) {
    StringBuilder result = new StringBuilder();
    Matcher match = pattern.matcher(name);
    int copied = 0;
    boolean first = true;
    while (match.find()) {
      // Java finds an empty match at the end of the one before, so ".*" would match twice.
      if (first || match.end() > copied) {
        result.append(name, copied, match.start()).append(expand(replacement, match));
        copied = match.end();
        first = false;
      }
    }
    return result.append(name, copied, name.length()).toString();
  }

  private static String expand(String replacement, Matcher match) {
    StringBuilder result = new StringBuilder();
    String mode = "E";
    for (Matcher part = ESCAPE.matcher(replacement); part.find(); ) {
      String escaped = part.group(2);
      if (escaped != null && "LUE".contains(escaped)) {
        mode = escaped;
        continue;
      }
      String text =
          part.group(1) != null
              ? group(match, Integer.parseInt(part.group(1)))
              : Objects.requireNonNullElse(escaped, part.group());
      result.append(
          switch (mode) {
            case "L" -> text.toLowerCase(Locale.ROOT);
            case "U" -> text.toUpperCase(Locale.ROOT);
            default -> text;
          });
    }
    return result.toString();
  }

  private static String group(Matcher match, int number) {
    if (number > match.groupCount()) {
      throw MlxException.usage(
          "--rename-each: '" + match.pattern() + "' has no group " + number,
          "Put parentheses around the part to keep.");
    }
    return Objects.requireNonNullElse(match.group(number), "");
  }
}
