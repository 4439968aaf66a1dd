package mlx.table.csv;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import mlx.table.infer.Heading;
import mlx.table.infer.Kinds;
import mlx.table.infer.Quotes;
import mlx.table.read.ReadOptions;

/**
 * The start of delimited text, as one dialect divides it.
 *
 * @param lines the records that are not blank
 * @param starts where each of them starts
 * @param faults the records whose quotes are wrong
 */
record DialectSample(Dialect dialect, List<Heading.Line> lines, List<Position> starts, int faults) {
  private static final int RECORDS = 200;
  private static final int FIELDS = 200_000;

  /** A place in the text: its byte, from 0, and its line, from 1. */
  record Position(int offset, long line) {}

  /** Divides the text from {@code start} to {@code end}, which may cut a record short. */
  static DialectSample of(byte[] text, Position start, int end, boolean whole, Dialect dialect) {
    return of(text, start, end, whole, dialect, RECORDS);
  }

  static DialectSample of(
      byte[] text, Position start, int end, boolean whole, Dialect dialect, int most) {
    int last = whole ? end : new CsvTokenizer(text, start.offset(), end, dialect, 1).skipWhole();
    CsvTokenizer records =
        new CsvTokenizer(
            text, start.offset(), last > start.offset() ? last : end, dialect, start.line());
    List<Heading.Line> lines = new ArrayList<>();
    List<Position> starts = new ArrayList<>();
    int faults = 0;
    for (int fields = 0;
        lines.size() < most && fields < FIELDS && records.next();
        fields += records.fields()) {
      if (!records.isEmptyFrom(0)) {
        BitSet quoted = new BitSet();
        IntStream.range(0, records.fields()).filter(records::isQuoted).forEach(quoted::set);
        List<String> texts =
            new ArrayList<>(IntStream.range(0, records.fields()).mapToObj(records::text).toList());
        if (records.fault() != null) {
          texts.add("\"");
          faults++;
        }
        lines.add(new Heading.Line(texts, quoted, false));
        starts.add(new Position(records.start(), records.line()));
      } else if (!lines.isEmpty()) {
        Heading.Line above = lines.remove(lines.size() - 1);
        lines.add(new Heading.Line(above.fields(), above.quoted(), true));
      }
    }
    return new DialectSample(dialect, lines, starts, faults);
  }

  /** How well the dialect explains the text: 0 if it finds one column, and about 1 at best. */
  double score() {
    List<Heading.Line> divided = lines.stream().filter(line -> line.fields().size() > 1).toList();
    if (divided.isEmpty()) {
      return 0;
    }
    int width = Heading.usualWidth(divided);
    List<Heading.Line> regular =
        divided.stream().filter(line -> line.fields().size() == width).toList();
    long strays =
        regular.stream()
            .limit(20)
            .flatMap(
                line ->
                    IntStream.range(0, width)
                        .filter(i -> !line.quoted().get(i))
                        .mapToObj(line::field))
            .filter(DialectSample::looksUndivided)
            .count();
    double share = (double) (regular.size() - faults) / lines.size();
    boolean fromTheTop = lines.get(0).fields().size() == width;
    // Among dialects that are about as regular, the one with cleaner and more fields is right.
    return Math.max(0.01, share)
        + (fromTheTop ? 0.2 : 0)
        - 0.1 * strays / (Math.min(20, regular.size()) * width)
        - 0.02 / width;
  }

  private static boolean looksUndivided(String field) {
    return field.chars().anyMatch(c -> c == '"' || Quotes.DELIMITERS.indexOf(c) >= 0)
        && (Kinds.of(field) & Kinds.NUMBER) == 0;
  }

  /** Whether the first line is divided, or else a few titles are followed by lines that all are. */
  boolean isTable() {
    List<Heading.Line> rest = lines.stream().dropWhile(line -> line.fields().size() == 1).toList();
    if (rest.size() == lines.size() || rest.size() < 2) {
      return rest.size() == lines.size();
    }
    int width = Heading.usualWidth(rest);
    return width > 1
        && rest.stream().filter(line -> line.fields().size() == width).count() * 2 > rest.size()
        && Heading.detect(lines, ReadOptions.DETECT).titles() > 0;
  }
}
