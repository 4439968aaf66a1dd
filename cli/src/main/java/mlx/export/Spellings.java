package mlx.export;

import java.util.List;
import mlx.onnx.Literals;
import mlx.onnx.Tensor;
import mlx.runtime.column.ColumnType;

/** What a graph can do with the characters of a text, which is mostly to match patterns of RE2. */
final class Spellings {
  private static final String DECIMAL =
      "[-+]?(?:\\d{1,200}(?:\\.\\d{0,200})?|\\.\\d{1,200})(?:e[-+]?0*\\d\\d?)?|[-+]?inf(?:inity)?";

  private Spellings() {}

  /** A pattern for just this text. */
  static String quote(String text) {
    StringBuilder pattern = new StringBuilder();
    for (int c : text.codePoints().toArray()) {
      if (Character.isLetterOrDigit(c) || c == ' ') {
        pattern.appendCodePoint(c);
      } else {
        pattern.append("\\x{").append(Integer.toHexString(c)).append('}');
      }
    }
    return pattern.toString();
  }

  /** The pattern in any case, with any white space around it. */
  static String loosely(String pattern) {
    return "(?i)[\\s\\pZ]*(?:" + pattern + ")[\\s\\pZ]*";
  }

  /** A column without the spaces at either end of its texts. */
  static Tensor trimmed(Tensor texts) {
    Tensor pieces =
        Tensor.call("StringSplit", texts.type(), List.of(texts), Literals.attribute("maxsplit", 0));
    // If all the texts are blank, there is no column of pieces.
    return Tensor.beside(List.of(pieces.flat(), Tensor.of("").like(texts))).columns(0);
  }

  /** The truth values that texts spell; any other is missing. */
  static GraphColumn truths(Tensor texts) {
    Tensor yes = texts.matches(loosely("true|yes|t|y|0*1(?:\\.0+)?"));
    Tensor no = texts.matches(loosely("false|no|f|n|0+(?:\\.0+)?"));
    return GraphColumn.masked(ColumnType.BOOLEAN, yes.asNumber(), yes.or(no).not());
  }

  /** The numbers that texts spell in decimal notation, and NaN for any other. */
  static Tensor numbers(Tensor texts) {
    // A cast of what is no number would stop the whole batch.
    return texts
        .matches("(?i)\\s*(?:" + DECIMAL + ")\\s*")
        .choose(texts, Tensor.of("NaN"))
        .asNumber();
  }

  /** With NaN for all but the integers. */
  static Tensor whole(Tensor numbers) {
    return numbers.isWhole().choose(numbers.finite(), Tensor.NAN);
  }

  /** The values of this type that texts spell; any other is missing. */
  static Tensor parsed(Tensor texts, ColumnType type) {
    return switch (type) {
      case TEXT -> texts;
      case BOOLEAN -> truths(texts).values();
      case NUMBER -> numbers(texts);
      case INTEGER -> whole(numbers(texts));
      case DATE, TIMESTAMP, SPARSE, OTHER -> throw new Inexpressible("reading text as a " + type);
    };
  }
}
