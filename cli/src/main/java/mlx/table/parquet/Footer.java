package mlx.table.parquet;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import mlx.runtime.column.Field;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.parse.Reading;
import mlx.runtime.recipe.History;
import mlx.spark.SparkTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * What mlx stores as JSON under the Parquet key {@code mlx}. Other tools copy such keys blindly, so
 * it repeats the file's columns and rows, and is trusted only while they fit.
 *
 * @param parts what the files of one table have in common, or null for a table in one file
 * @param partCount how many files that table has; null also in format 1
 */
public record Footer(
    int format,
    List<Field> columns,
    long rows,
    @Nullable String parts,
    @Nullable Integer partCount,
    Reading reading,
    List<JsonNode> steps,
    History.@Nullable Scored scored) {
  static final String KEY = "mlx";
  private static final int FORMAT = 2;

  public static Footer of(
      StructType schema,
      long rows,
      @Nullable String parts,
      @Nullable Integer partCount,
      History history) {
    return new Footer(
        FORMAT,
        SparkTypes.fields(schema),
        rows,
        parts,
        partCount,
        history.reading(),
        history.steps(),
        history.scored());
  }

  static Footer parse(String stored, String file) {
    String place = file + ", footer";
    JsonNode json = Json.parse(stored, place);
    if (json.path("format").asLong() > FORMAT) {
      throw MlxException.badData(
          file
              + ": its recipe has format version "
              + json.path("format").asLong()
              + ", and this mlx reads up to "
              + FORMAT,
          "Upgrade to a newer mlx.");
    }
    return Json.read(json, Footer.class, place);
  }

  boolean fits(List<Field> actualColumns, long actualRows) {
    return rows == actualRows && columns.equals(actualColumns);
  }

  History history() {
    return new History(reading, steps, scored);
  }
}
