package mlx.metric;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.runtime.column.Batch;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Group;
import mlx.stats.GroupedTable;
import mlx.table.Table;
import mlx.testing.Engines;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class ScoredRowsTest {
  private static final Outcome TWO = new Outcome("y", Task.CLASSIFY, List.of("0", "1"), "1", 0.5);

  /** Half of the scores are heavily tied, and the others all differ. */
  private static Dataset<Row> rows(Engine engine, int count, int partitions) {
    return engine
        .spark()
        .range(0, count, 1, partitions)
        .selectExpr(
            "id + 1 as _row",
            "pmod(xxhash64(id), 999983) / 999983d as u",
            "pmod(xxhash64(id, 1), 999983) / 999983d as v")
        .selectExpr(
            "_row",
            "if(_row % 2 = 0, round(u, 1), u) as p",
            "0.25 + 0.4 * u + 0.1 * v as q",
            "if(v < u, 1L, 0L) as y",
            "_row % 3 as g");
  }

  private static ScoredRows read(Engine engine, Dataset<Row> rows, String score, String by) {
    ScoreColumns columns = new ScoreColumns("y", ScoreColumns.Form.POSITIVE_CLASS, List.of(score));
    Table table = Table.fresh(engine, "made", Table.Rows.of(rows));
    return ScoredRows.read(
        by.isEmpty() ? GroupedTable.whole(table) : GroupedTable.by(table, by),
        TWO,
        MetricSettings.DEFAULT,
        columns);
  }

  private static List<List<Double>> points(Engine engine, ScoredRows rows) {
    Batch all = Batch.join(PointTable.of(engine, rows.ranking()).collect());
    return Stream.of(all.columns())
        .map(column -> IntStream.range(0, all.rows()).mapToObj(column::number).toList())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "g"})
  void theDistributedPathEqualsTheOneInMemory(String by, @TempDir Path dir) {
    try (Engine engine = Engines.quiet(dir);
        Engine tasks = Engines.inTasks(dir)) {
      ScoredRows held = read(engine, rows(engine, 5000, 1), "p", by);
      ScoredRows spread = read(tasks, rows(tasks, 5000, 7), "p", by);
      assertTrue(held.ranking().segments(held.ranking().groups().get(0)).isOnDriver());
      assertFalse(spread.ranking().segments(Group.ALL).isOnDriver());

      assertEquals(
          held.metrics().stream().map(MetricKeys::of).toList(),
          spread.metrics().stream().map(MetricKeys::of).toList());
      assertEquals(held.ranking().thinned(50), spread.ranking().thinned(50));
      assertEquals(
          held.ranking().at(held.thresholds(100)), spread.ranking().at(spread.thresholds(100)));
      assertEquals(rates(held), rates(spread));
      assertArrayEquals(held.leavingEachOut(Metric.AUC), spread.leavingEachOut(Metric.AUC), 1e-14);
      if (by.isEmpty()) {
        assertEquals(points(engine, held), points(tasks, spread));
      }
    }
  }

  private static List<Estimate> rates(ScoredRows rows) {
    return rows.ranking().bands(7, Band.Spacing.EQUAL_ROWS).stream()
        .flatMap(List::stream)
        .map(Band::rate)
        .toList();
  }

  @Test
  void aThinnedCurveIsShortAndKeepsTheArea(@TempDir Path dir) {
    try (Engine engine = Engines.quiet(dir)) {
      ScoredRows rows = read(engine, rows(engine, 120_000, 2), "q", "");
      List<OperatingPoint> points = rows.ranking().thinned(200).get(0);
      double area = 0;
      for (int i = 1; i < points.size(); i++) {
        OperatingPoint from = points.get(i - 1);
        OperatingPoint to = points.get(i);
        area +=
            (to.get(Measure.FPR) - from.get(Measure.FPR))
                * (to.get(Measure.TPR) + from.get(Measure.TPR))
                / 2;
      }

      assertTrue(points.size() <= 401);
      assertEquals(rows.metrics().get(0).estimate(Metric.AUC).value(), area, 1e-3);
      assertEquals(
          0, PointTable.best(PointTable.of(engine, rows.ranking()), Measure.FN).orElseThrow().fn());
    }
  }

  @Test
  void withOneRowInEachFoldTheJackknifeIsThePairedTInterval(@TempDir Path dir) {
    try (Engine engine = Engines.quiet(dir)) {
      Dataset<Row> rows = rows(engine, 60, 1);
      Row expected =
          rows.selectExpr("pow(p - y, 2) - pow(q - y, 2) as d")
              .selectExpr("avg(d)", "stddev(d) / sqrt(60)")
              .first();

      Estimate found =
          Comparison.of(
                  Metric.BRIER, read(engine, rows, "p", "_row"), read(engine, rows, "q", "_row"))
              .difference();

      assertEquals(expected.getDouble(0), found.value(), 1e-12);
      // Student's 97.5th percentile at 59 degrees of freedom.
      assertEquals(expected.getDouble(0) + 2.000995 * expected.getDouble(1), found.high(), 1e-7);
    }
  }

  @Test
  void leavingAGroupOutGivesTheFigureOfTheOtherRows(@TempDir Path dir) {
    try (Engine engine = Engines.quiet(dir)) {
      Dataset<Row> rows = rows(engine, 300, 2);
      List<Row> rest = rows.where("g != 1").select("y", "p").collectAsList();
      double[] actual = rest.stream().mapToDouble(row -> (double) row.getLong(0)).toArray();
      double[] score = rest.stream().mapToDouble(row -> row.getDouble(1)).toArray();

      ScoredRows grouped = read(engine, rows, "p", "g");

      assertEquals(Naive.auc(actual, score), grouped.leavingEachOut(Metric.AUC)[1], 1e-12);
      assertEquals(
          Naive.averagePrecision(actual, score),
          grouped.leavingEachOut(Metric.AVERAGE_PRECISION)[1],
          1e-12);
    }
  }
}
