package mlx.serve;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/**
 * Rows to score, as their sender spelt them.
 *
 * @param rows flat objects
 * @param delimiter that of the text that they came from, or {@link #JSON}
 */
record RawRows(List<ObjectNode> rows, char delimiter) {
  static final char JSON = 0;

  /** Parsed rows take many times the memory of their text, so their parts have a limit too. */
  static final int MOST_PARTS = 2_000_000;

  /** A row of these cells under these names, of which there must be as many. */
  static ObjectNode row(List<String> names, List<JsonNode> cells, String place) {
    if (cells.size() != names.size()) {
      throw MlxException.badData(
          place + ": " + Words.count(cells.size(), "field") + ", expected " + names.size(),
          "Give every row a field for each column.");
    }
    ObjectNode row = Json.object();
    for (int c = 0; c < cells.size(); c++) {
      row.set(names.get(c), cells.get(c));
    }
    return row;
  }

  /** Whether the cell is absent, null, or the NaN that Python writes for a missing value. */
  static boolean isMissing(JsonNode cell) {
    return cell.isMissingNode()
        || cell.isNull()
        || (cell.isDouble() && Double.isNaN(cell.doubleValue()));
  }

  /** The cell as a file would give it, where an array is its JSON. */
  static String text(JsonNode cell) {
    return cell.isArray() ? cell.toString() : cell.asText();
  }

  /** The rows from one up to another, or to the last. */
  RawRows slice(int from, int to) {
    return new RawRows(rows.subList(from, Math.min(to, rows.size())), delimiter);
  }
}
