package mlx.metric;

import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import mlx.runtime.common.Labels;
import mlx.spark.RowPartitions;
import mlx.spark.SparkTypes;
import mlx.stats.Group;
import mlx.table.Cells;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Reads labels and groups from Spark's internal rows. */
public final class LabelReader {
  private LabelReader() {}

  /** A cell as a {@code Grid} holds it, safe to keep after the row is reused. */
  public static @Nullable Object cell(InternalRow row, int column, DataType type) {
    Object value =
        Cells.value(
            mlx.runtime.column.Column.of(
                SparkTypes.kind(type), 1, r -> RowPartitions.cell(row, column, type)),
            0,
            type);
    // Adding zero makes -0.0 and 0.0 one value.
    return value instanceof Double number ? (Object) (number + 0.0) : value;
  }

  /**
   * The position of a label among the classes, or {@link ScoreBlock#OUTSIDE}. A CSV file may have
   * read the class "Yes" as true, or "1.0" as 1, so either side may be respelt.
   */
  public static int classOf(String label, List<String> classes) {
    Optional<String> found =
        Labels.find(label, classes)
            .or(
                () ->
                    classes.stream()
                        .filter(c -> Labels.find(c, List.of(label)).isPresent())
                        .findFirst());
    return found.map(classes::indexOf).orElse(ScoreBlock.OUTSIDE);
  }

  /** The rows of each value of a column. Counting stops soon after {@code limit} values. */
  public static SortedMap<Group, Long> count(Dataset<Row> rows, Column column, int limit) {
    Dataset<Row> narrow = rows.select(column);
    DataType type = narrow.schema().fields()[0].dataType();
    SortedMap<Group, Long> counts = new TreeMap<>();
    for (Map<Group, Long> part : RowPartitions.map(narrow, each -> count(each, type, limit))) {
      part.forEach((group, count) -> counts.merge(group, count, Long::sum));
    }
    return counts;
  }

  private static Map<Group, Long> count(Iterator<InternalRow> rows, DataType type, int limit) {
    Map<Group, Long> counts = new HashMap<>();
    while (rows.hasNext() && counts.size() <= limit) {
      counts.merge(new Group(cell(rows.next(), 0, type)), 1L, Long::sum);
    }
    return counts;
  }
}
