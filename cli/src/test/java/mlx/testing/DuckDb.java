package mlx.testing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A reader and writer of tables that shares no code with mlx. */
public final class DuckDb {
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();
  private static final Pattern TIMESTAMP =
      Pattern.compile("\"(\\d{4}-\\d\\d-\\d\\d) (\\d\\d:\\d\\d:[\\d.]+)(\\+00)?\"");

  private static @Nullable Connection connection;

  private DuckDb() {}

  /** Runs SQL, and returns the first column of its result, if it has one. */
  public static synchronized List<String> query(String sql) {
    try {
      if (connection == null) {
        connection = DriverManager.getConnection("jdbc:duckdb:");
        query("SET autoinstall_known_extensions = false; SET TimeZone = 'UTC'");
      }
      try (Statement statement = connection.createStatement()) {
        List<String> values = new ArrayList<>();
        ResultSet result = statement.execute(sql) ? statement.getResultSet() : null;
        while (result != null && result.next()) {
          values.add(result.getString(1));
        }
        return values;
      }
    } catch (SQLException e) {
      throw new AssertionError("DuckDB: " + e.getMessage(), e);
    }
  }

  public static String quote(Object text) {
    return "'" + text.toString().replace("'", "''") + "'";
  }

  /** Every row of a file or a directory of parts, without {@code _row}. Times are in ISO 8601. */
  static List<JsonNode> rows(Path file) {
    List<JsonNode> rows = new ArrayList<>();
    for (String line : query("SELECT to_json(a_row) FROM " + reader(file) + " a_row")) {
      try {
        ObjectNode row =
            (ObjectNode) JSON.readTree(TIMESTAMP.matcher(line).replaceAll("\"$1T$2Z\""));
        rows.add(row.without("_row"));
      } catch (JsonProcessingException e) {
        throw new AssertionError(line, e);
      }
    }
    return rows;
  }

  private static String reader(Path file) {
    String literal = file.toString().replaceAll("[\\[*?]", "[$0]");
    if (Files.isDirectory(file) || literal.endsWith(".parquet")) {
      return "read_parquet(" + quote(literal + (Files.isDirectory(file) ? "/*.parquet" : "")) + ")";
    } else if (literal.matches(".*\\.jsonl?(\\.gz)?")) {
      return "read_json(" + quote(literal) + ", sample_size = -1)";
    } else if (literal.matches(".*\\.[ct]sv(\\.gz)?")) {
      return "read_csv(%s, header = true, nullstr = ['', 'NA'], sample_size = -1)"
          .formatted(quote(literal));
    }
    throw new IllegalArgumentException(file + " is not named as Parquet, CSV or JSON");
  }
}
