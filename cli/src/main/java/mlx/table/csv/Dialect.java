package mlx.table.csv;

/**
 * How delimited text is divided into fields.
 *
 * @param delimiter an ASCII character
 */
public record Dialect(char delimiter, char quote, Escape escape) {

  /** How a quote is written inside quotes. */
  enum Escape {
    /** RFC 4180. */
    DOUBLED,
    /** After a backslash, as is a backslash itself. */
    BACKSLASH,
    /** After a backslash, while other backslashes stand for themselves. */
    BACKSLASH_QUOTE,
    /** There is no quoting: a quote is a character like any other. */
    NONE
  }

  String describe() {
    String separated =
        switch (delimiter) {
          case ',' -> "comma";
          case '\t' -> "tab";
          case ';' -> "semicolon";
          case '|' -> "pipe";
          case ' ' -> "space";
          default -> "'" + delimiter + "'";
        };
    return separated
        + "-separated"
        + switch (escape) {
          case DOUBLED -> "";
          case BACKSLASH, BACKSLASH_QUOTE -> ", quotes escaped by backslash";
          case NONE -> ", no quoting";
        };
  }
}
