package mlx.table.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import mlx.table.Limits;
import mlx.table.RawColumn;
import org.jspecify.annotations.Nullable;

/**
 * Divides UTF-8 into records and fields, strictly: a quote that opens a field must close it. Lines
 * end in LF, CRLF or CR. It works on bytes and can find where records end without dividing them, so
 * that a file is shared out among cores; general CSV libraries do neither.
 */
final class CsvTokenizer {
  static final String NEVER_CLOSED = "a quote is never closed";

  private static final int UNCLOSED = -1;
  private static final int MISQUOTED = -2;

  private final byte[] b;
  private final int end;
  private final byte delimiter;
  private final byte quote;
  private final Dialect.Escape escape;
  private int at;
  private long nextLine;
  private byte[] unescaped = new byte[0];

  private int[] froms = new int[16];
  private int[] tos = new int[16];
  private boolean[] quoted = new boolean[16];
  private boolean[] escaped = new boolean[16];
  private int fields;
  private int start;
  private long line;
  private @Nullable String fault;
  private boolean sawEscape;
  private int breaks;

  /** Reads from {@code from} to {@code end} of an array with {@link RawColumn#SLACK}. */
  CsvTokenizer(byte[] b, int from, int end, Dialect dialect, long firstLine) {
    this.b = b;
    this.at = from;
    this.end = end;
    this.delimiter = (byte) dialect.delimiter();
    this.quote = (byte) dialect.quote();
    this.escape = dialect.escape();
    this.nextLine = firstLine;
  }

  /** Moves to the next record. A malformed one ends with the line on which its fault starts. */
  boolean next() {
    if (at >= end) {
      return false;
    }
    start = at;
    line = nextLine;
    fields = 0;
    fault = null;
    int i = field(at);
    while (i < end && b[i] == delimiter) {
      i = field(i + 1);
    }
    at = afterLineEnd(i);
    nextLine++;
    return true;
  }

  private int field(int from) {
    int open = skipSpaces(from);
    if (open < end && b[open] == quote && escape != Dialect.Escape.NONE) {
      return quotedField(open);
    }
    int i = from;
    while (i < end && b[i] != delimiter && b[i] != '\n' && b[i] != '\r') {
      i++;
    }
    store(from, i, false);
    return i;
  }

  private int quotedField(int open) {
    int close = closingQuote(open);
    if (close < 0) {
      fault = close == UNCLOSED ? NEVER_CLOSED : "a quote is not closed at the end of its field";
      return lineEnd(open);
    }
    nextLine += breaks;
    store(open + 1, close, true);
    escaped[fields - 1] = sawEscape;
    return skipSpaces(close + 1);
  }

  /** Where the field that opens here closes. Sets {@link #sawEscape} and {@link #breaks}. */
  private int closingQuote(int open) {
    sawEscape = false;
    breaks = 0;
    for (int i = open + 1; i < end; i++) {
      byte c = b[i];
      if (c == quote || c == '\\') {
        if (i + 1 < end && isEscape(c, b[i + 1])) {
          sawEscape = true;
          i++;
        } else if (c == quote) {
          int next = skipSpaces(i + 1);
          return next == end || b[next] == delimiter || isBreak(b[next]) ? i : MISQUOTED;
        } else if (escape == Dialect.Escape.BACKSLASH && i + 1 < end) {
          return MISQUOTED;
        }
      } else if (c == '\r' || (c == '\n' && b[i - 1] != '\r')) {
        breaks++;
      }
    }
    return UNCLOSED;
  }

  private boolean isEscape(byte first, byte second) {
    return switch (escape) {
      case DOUBLED -> first == quote && second == quote;
      case BACKSLASH -> first == '\\' && (second == quote || second == '\\');
      case BACKSLASH_QUOTE -> first == '\\' && second == quote;
      case NONE -> false;
    };
  }

  private void store(int from, int to, boolean inQuotes) {
    if (fields == froms.length) {
      if (fields > Limits.COLUMNS) {
        return;
      }
      froms = Arrays.copyOf(froms, fields * 2);
      tos = Arrays.copyOf(tos, fields * 2);
      quoted = Arrays.copyOf(quoted, fields * 2);
      escaped = Arrays.copyOf(escaped, fields * 2);
    }
    froms[fields] = from;
    tos[fields] = to;
    quoted[fields++] = inQuotes;
  }

  private int skipSpaces(int from) {
    int i = from;
    while (i < end && b[i] == ' ' && delimiter != ' ') {
      i++;
    }
    return i;
  }

  private static boolean isBreak(byte c) {
    return c == '\n' || c == '\r';
  }

  private int lineEnd(int from) {
    int i = from;
    while (i < end && !isBreak(b[i])) {
      i++;
    }
    return i;
  }

  private int afterLineEnd(int i) {
    return i + 1 < end && b[i] == '\r' && b[i + 1] == '\n' ? i + 2 : Math.min(end, i + 1);
  }

  /**
   * Skips the records that are surely whole though more text may follow, and returns where they
   * end. It agrees with {@link #next}, but looks only at quotes and line ends.
   */
  int skipWhole() {
    long lines = nextLine;
    for (int i = at; i < end - 1; i++) {
      byte c = b[i];
      if (c == quote && escape != Dialect.Escape.NONE && opensField(i)) {
        int close = closingQuote(i);
        if (close == UNCLOSED) {
          break;
        }
        lines += close < 0 ? 0 : breaks;
        i = close < 0 ? lineEnd(i) - 1 : close;
      } else if (c == '\n' || (c == '\r' && b[i + 1] != '\n')) {
        at = i + 1;
        nextLine = ++lines;
      }
    }
    return at;
  }

  private boolean opensField(int position) {
    int i = position;
    while (i > at && b[i - 1] == ' ' && delimiter != ' ') {
      i--;
    }
    return i == at || b[i - 1] == delimiter;
  }

  /** The number of fields, which stops growing somewhere past the limit on columns. */
  int fields() {
    return fields;
  }

  /** What is wrong with the record's quotes. */
  @Nullable String fault() {
    return fault;
  }

  /** The line on which the record starts, and that on which the next one does. */
  long line() {
    return line;
  }

  long nextLine() {
    return nextLine;
  }

  /** Where the record starts, and where the next one does. */
  int start() {
    return start;
  }

  int position() {
    return at;
  }

  /** The record as it was written, with its line end. */
  byte[] bytes() {
    return Arrays.copyOfRange(b, start, at);
  }

  boolean isQuoted(int field) {
    return quoted[field];
  }

  /** Whether the fields from this one on hold nothing but spaces. */
  boolean isEmptyFrom(int first) {
    for (int i = first; i < fields; i++) {
      if (quoted[i] ? tos[i] > froms[i] : skipSpaces(froms[i]) < tos[i]) {
        return false;
      }
    }
    return fault == null;
  }

  boolean sameAs(int field, byte[] other) {
    return Arrays.equals(b, froms[field], tos[field], other, 0, other.length);
  }

  String text(int field) {
    if (quoted[field] && escaped[field]) {
      int length = unescape(field);
      return new String(unescaped, 0, length, UTF_8);
    }
    return new String(b, froms[field], tos[field] - froms[field], UTF_8);
  }

  void addTo(RawColumn column, int field) {
    if (quoted[field] && escaped[field]) {
      int length = unescape(field);
      column.add(unescaped, 0, length, true);
    } else {
      column.add(b, froms[field], tos[field], quoted[field]);
    }
  }

  private int unescape(int field) {
    int size = tos[field] - froms[field] + RawColumn.SLACK;
    unescaped = unescaped.length < size ? new byte[size] : unescaped;
    int length = 0;
    for (int i = froms[field]; i < tos[field]; i++) {
      i += isEscape(b[i], b[i + 1]) ? 1 : 0;
      unescaped[length++] = b[i];
    }
    return length;
  }
}
