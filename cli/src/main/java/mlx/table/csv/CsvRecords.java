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

/** The records of delimited text that is in memory, such as a request's body or a single line. */
public final class CsvRecords {
  private static final byte[] BYTE_ORDER_MARK = "\ufeff".getBytes(UTF_8);

  private final CsvTokenizer tokenizer;

  public CsvRecords(byte[] text, char delimiter) {
    byte[] padded = Arrays.copyOf(text, text.length + RawColumn.SLACK);
    int mark = BYTE_ORDER_MARK.length;
    int from = Arrays.equals(padded, 0, mark, BYTE_ORDER_MARK, 0, mark) ? mark : 0;
    Dialect dialect = new Dialect(delimiter, '"', Dialect.Escape.DOUBLED);
    tokenizer = new CsvTokenizer(padded, from, text.length, dialect, 1);
  }

  /** The first of the candidates that divides the first record into the most fields. */
  public static char delimiter(byte[] text, String candidates) {
    char best = candidates.charAt(0);
    int most = 0;
    for (int i = 0; i < candidates.length(); i++) {
      char candidate = candidates.charAt(i);
      CsvTokenizer first = new CsvRecords(text, candidate).tokenizer;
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
