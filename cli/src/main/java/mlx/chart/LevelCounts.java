package mlx.chart;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.min;

import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import mlx.runtime.column.Field;
import mlx.table.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.unsafe.types.UTF8String;

/** How often each level of a column occurs, until there are too many to hold. */
final class LevelCounts implements Serializable {
  static final int CAPACITY = 10_000;

  /** A level with its rows, and the place of the first of them in the table. */
  record Level(String name, long rows, long first) implements Serializable {}

  private static final class Count implements Serializable {
    private final long first;
    private long rows;

    Count(long first) {
      this.first = first;
    }
  }

  private final Map<UTF8String, Count> counts = new HashMap<>();
  private boolean overflowed;

  void add(UTF8String level, long rows) {
    Count count = counts.get(level);
    if (count == null) {
      if (counts.size() == CAPACITY) {
        overflowed = true;
        return;
      }
      count = new Count(counts.size());
      counts.put(UTF8String.fromBytes(level.getBytes().clone()), count);
    }
    count.rows += rows;
  }

  /** Takes in the counts of the partition that comes next. */
  void merge(LevelCounts later) {
    overflowed |= later.overflowed;
    later.counts.entrySet().stream()
        .sorted(Comparator.comparingLong(entry -> entry.getValue().first))
        .forEach(entry -> add(entry.getKey(), entry.getValue().rows));
  }

  /** Up to {@code limit} levels, commonest first. If they overflowed, Spark counts them again. */
  List<Level> commonest(int limit, Dataset<Row> rows, Column key) {
    if (overflowed) {
      return rows
          .select(key.as("level"), Columns.col(Field.ROW).cast("long").as("place"))
          .where(col("level").isNotNull())
          .groupBy("level")
          .agg(count(lit(1)).as("rows"), min("place").as("first"))
          .orderBy(col("rows").desc(), col("first"), col("level"))
          .limit(limit)
          .collectAsList()
          .stream()
          .map(row -> new Level(row.getString(0), row.getLong(1), row.getLong(2)))
          .toList();
    }
    return counts.entrySet().stream()
        .map(e -> new Level(e.getKey().toString(), e.getValue().rows, e.getValue().first))
        .sorted(Comparator.comparingLong(Level::rows).reversed().thenComparingLong(Level::first))
        .limit(limit)
        .toList();
  }
}
