package mlx.stats.describe;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.nio.file.Path;
import java.util.List;
import mlx.engine.Engine;
import mlx.stats.GroupedTable;
import mlx.table.Table;
import mlx.testing.Engines;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class DescriptionTest {
  private static Description describe(Engine engine, int partitions) {
    Dataset<Row> rows =
        engine
            .spark()
            .range(0, 60_000, 1, partitions)
            .selectExpr("id + 1 as _row", "id % 50000 as many", "concat('k', id % 5) as few");
    Table table = Table.fresh(engine, "made", Table.Rows.of(rows));
    return Description.of(GroupedTable.whole(table), table.fields());
  }

  @Test
  void longTablesGetCloseEstimatesThatIgnorePartitioning(@TempDir Path dir) {
    try (Engine engine = Engines.quiet(dir);
        Engine tasks = Engines.inTasks(dir)) {
      Description exact = describe(engine, 3);
      Description estimated = describe(tasks, 5);
      ColumnSummary many = estimated.columns().get(0);
      ColumnSummary again = describe(tasks, 2).columns().get(0);

      assertEquals(50_000, exact.columns().get(0).distinct());
      assertEquals(19_999.5, exact.columns().get(0).numbers().median());
      assertFalse(many.exact());
      assertEquals(50_000, (double) many.distinct(), 2_000);
      assertEquals(20_000, many.numbers().median(), 1_000);
      assertEquals(many.distinct(), again.distinct());
      assertEquals(many.histogram(), again.histogram());
      assertEquals(exact.columns().get(1), estimated.columns().get(1));
      assertEquals(List.of(10_000L, 10_000L), List.of(exact.duplicates(), estimated.duplicates()));
    }
  }
}
