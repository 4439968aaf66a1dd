package mlx.recipe;

import java.util.List;
import mlx.runtime.column.CellType;
import mlx.spark.CatalystCompiler;
import mlx.spark.SparkTypes;
import mlx.spark.SqlExpression;
import mlx.table.Table;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Users' expressions for the verbs that store nothing, under the same allow-list as a recipe's. */
public final class Expressions {
  private Expressions() {}

  /** A scalar expression over the table's columns. Its names and types are checked now. */
  public static Column column(String sql, Table table) {
    return column(sql, table.dataset(), table.name());
  }

  /** The same over any rows, which messages call {@code place}. */
  public static Column column(String sql, Dataset<Row> rows, String place) {
    SqlExpression parsed = SqlExpression.scalar(sql);
    List<String> reads = parsed.reads(List.of(rows.columns()), place);
    List<CellType> types =
        reads.stream()
            .map(name -> SparkTypes.cellType(rows.schema().apply(name).dataType()))
            .toList();
    new CatalystCompiler(rows::sparkSession).compile(parsed, reads, types);
    return parsed.column(reads, place);
  }

  /** The columns, of those given, that a scalar expression reads. */
  public static List<String> reads(String sql, List<String> columns, String place) {
    return SqlExpression.scalar(sql).reads(columns, place);
  }
}
