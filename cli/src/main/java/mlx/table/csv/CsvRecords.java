package mlx.table.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import mlx.runtime.common.MlxException;
import mlx.table.Limits;
import mlx.table.RawColumn;
import mlx.table.infer.Heading;
import org.jspecify.annotations.Nullable;

/** The records of delimited text that is in memory, such as a request's body or a single line. */
public final class CsvRecords {
  private static final byte[] BYTE_ORDER_MARK = "\ufeff".getBytes(UTF_8);

  private final CsvTokenizer tokenizer;

  /** The text may be quoted in any of the ways that a file may. */
  public CsvRecords(byte[] text, char delimiter) {
    tokenizer = tokenizer(text, dialect(text, delimiter));
  }

  private static CsvTokenizer tokenizer(byte[] text, Dialect dialect) {
    byte[] padded = Arrays.copyOf(text, text.length + RawColumn.SLACK);
    int mark = BYTE_ORDER_MARK.length;
    int from = Arrays.equals(padded, 0, mark, BYTE_ORDER_MARK, 0, mark) ? mark : 0;
    return new CsvTokenizer(padded, from, text.length, dialect, 1);
  }

  /** The first dialect that reads all of the text, or else the usual one. */
  private static Dialect dialect(byte[] text, char delimiter) {
    List<Dialect> candidates = Dialect.candidates(delimiter, null);
    boolean open = false;
    for (Dialect dialect : candidates) {
      String fault = firstFault(tokenizer(text, dialect));
      // A quote that stays open may start a field of several lines, which must not be cut short.
      if (fault == null && !(open && dialect.escape() == Dialect.Escape.NONE)) {
        return dialect;
      }
      open |= CsvTokenizer.NEVER_CLOSED.equals(fault);
    }
    return candidates.get(0);
  }

  private static @Nullable String firstFault(CsvTokenizer records) {
    while (records.next()) {
      if (records.fault() != null) {
        return records.fault();
      }
    }
    return null;
  }

  /** The first of the candidates that divides the first record into the most fields. */
  public static char delimiter(byte[] text, String candidates) {
    char best = candidates.charAt(0);
    int most = 0;
    for (int i = 0; i < candidates.length(); i++) {
      char candidate = candidates.charAt(i);
      CsvTokenizer first = tokenizer(text, new Dialect(candidate, '"', Dialect.Escape.DOUBLED));
      if (first.next() && first.fields() > most) {
        best = candidate;
        most = first.fields();
      }
    }
    return best;
  }

  /** Moves to the next record, and says whether there is one. */
  public boolean next() {
    return tokenizer.next();
  }

  /** The line on which the record starts. */
  public long line() {
    return tokenizer.line();
  }

  /** The record's fields. If it is malformed, the error starts with {@code place}. */
  public Heading.Line fields(String place) {
    if (tokenizer.fault() != null) {
      throw MlxException.badData(place + ": " + tokenizer.fault(), "Double a quote inside quotes.");
    }
    Limits.checkColumns(tokenizer.fields(), place);
    try {
      UTF_8.newDecoder().decode(ByteBuffer.wrap(tokenizer.bytes()));
    } catch (CharacterCodingException e) {
      throw MlxException.badData(place + ": not UTF-8", "Convert the text to UTF-8.").causedBy(e);
    }
    BitSet quoted = new BitSet();
    IntStream.range(0, tokenizer.fields()).filter(tokenizer::isQuoted).forEach(quoted::set);
    List<String> texts = IntStream.range(0, tokenizer.fields()).mapToObj(tokenizer::text).toList();
    return new Heading.Line(texts, quoted, false);
  }
}
