package mlx.serve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.table.Limits;
import mlx.table.Names;
import mlx.table.csv.CsvRecords;
import mlx.table.infer.Heading;
import mlx.table.infer.Quotes;
import mlx.table.read.ReadOptions;

/**
 * How delimited rows are laid out, as their first record shows.
 *
 * @param header whether that record holds the names, and so is no row
 */
record CsvLayout(char delimiter, List<String> names, boolean header) {
  /** The layout of text that starts with a header, or else has the columns of training. */
  static CsvLayout of(byte[] text, RowScorer scorer, String place) {
    ReadOptions options = scorer.readOptions();
    String trained = Objects.requireNonNullElse(options.earlierConventions().delimiter(), "");
    char delimiter = CsvRecords.delimiter(text, Quotes.DELIMITERS + trained);
    CsvRecords records = new CsvRecords(text, delimiter);
    if (!records.next()) {
      throw MlxException.badData(place + " is empty", "Send a header, and then the rows.");
    }
    Heading heading = Heading.detect(List.of(records.fields(place + ", line 1")), options);
    List<String> header = heading.names();
    return header == null
        ? new CsvLayout(delimiter, scorer.unnamed(heading.width(), place), false)
        : new CsvLayout(delimiter, Names.distinct(Heading.renamed(header, options)), true);
  }

  /** The rows of a whole text, of which it reads no more than {@code most}. */
  RawRows rows(byte[] text, int most, String place) {
    CsvRecords records = new CsvRecords(text, delimiter);
    if (header) {
      records.next();
    }
    List<ObjectNode> rows = new ArrayList<>();
    while (rows.size() < most && records.next()) {
      String line = place + ", line " + records.line();
      List<String> fields = records.fields(line).fields();
      if (names.size() == 1 || fields.size() > 1 || !fields.get(0).isBlank()) {
        rows.add(row(fields, line));
      }
      if ((long) rows.size() * names.size() > RawRows.MOST_PARTS) {
        throw Limits.exceeded(
            place, "more than " + Words.count(RawRows.MOST_PARTS, "field"), "Send fewer rows.");
      }
    }
    return new RawRows(rows, delimiter);
  }

  /** The row on a single line. */
  ObjectNode row(byte[] line, String place) {
    CsvRecords record = new CsvRecords(line, delimiter);
    List<String> fields = record.next() ? record.fields(place).fields() : List.of("");
    if (record.next()) {
      throw MlxException.badData(
          place + ": a carriage return is inside the line", "End lines with LF or CRLF.");
    }
    return row(fields, place);
  }

  private ObjectNode row(List<String> fields, String place) {
    List<JsonNode> cells =
        fields.stream()
            .<JsonNode>map(field -> field.isEmpty() ? NullNode.getInstance() : new TextNode(field))
            .toList();
    return RawRows.row(names, cells, place);
  }
}
