package mlx.table.infer;

import static java.nio.charset.StandardCharsets.UTF_8;

import mlx.runtime.parse.Dates;
import mlx.runtime.parse.Markers;
import mlx.table.RawColumn;

/** When text needs quotes. Writer and reader share the rule, so that quotes can mean "text". */
public final class Quotes {
  /** The delimiters that are detected, in order of preference. */
  public static final String DELIMITERS = ",\t;|";

  private Quotes() {}

  /** The text as a field that reads back as the same text. */
  public static String protect(String text, char delimiter) {
    byte[] b = text.getBytes(UTF_8);
    boolean needed =
        areStructural(b, 0, b.length, delimiter)
            || Markers.USUAL.find(b, 0, b.length) != null
            || (Kinds.of(b, 0, b.length, Dates.USUAL) & Kinds.TYPED) != 0;
    return needed ? quoted(text) : text;
  }

  /** A column's name as a field. Quotes tell a name that looks like a value from a value. */
  public static String protectName(String name, char delimiter, int columns) {
    boolean dividing = columns == 1 && name.chars().anyMatch(c -> DELIMITERS.indexOf(c) >= 0);
    boolean misleading =
        name.startsWith("#") || name.startsWith("\ufeff") || name.startsWith("sep=");
    return dividing || misleading ? quoted(name) : protect(name, delimiter);
  }

  private static String quoted(String text) {
    return '"' + text.replace("\"", "\"\"") + '"';
  }

  /**
   * Whether any writer would have to quote these bytes, so that quotes say nothing of their type.
   */
  static boolean areStructural(byte[] b, int from, int to, int delimiter) {
    if (from == to || RawColumn.isSpace(b[from]) || RawColumn.isSpace(b[to - 1])) {
      return true;
    }
    for (int i = from; i < to; i++) {
      if (b[i] == delimiter || b[i] == '"' || b[i] == '\n' || b[i] == '\r') {
        return true;
      }
    }
    return false;
  }
}
