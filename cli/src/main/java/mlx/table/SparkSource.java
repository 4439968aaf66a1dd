package mlx.table;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import mlx.engine.Engine;
import mlx.spark.RowPartitions;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;

/** Rows that a Spark plan gives. */
public record SparkSource(Dataset<Row> dataset) implements Source {
  @Override
  public StructType schema() {
    return dataset.schema();
  }

  @Override
  public long count() {
    return knownCount().orElseGet(dataset::count);
  }

  @Override
  public OptionalLong knownCount() {
    return RowPartitions.held(dataset)
        .map(rows -> OptionalLong.of(rows.size()))
        .orElse(OptionalLong.empty());
  }

  @Override
  public List<InternalRow> take(long limit) {
    int rows = (int) Math.min(limit, Integer.MAX_VALUE);
    return RowPartitions.held(dataset)
        .map(held -> held.subList(0, Math.min(rows, held.size())))
        .orElseGet(
            () -> List.of(dataset.limit(rows).queryExecution().executedPlan().executeCollect()));
  }

  @Override
  public Optional<FileSource> onDriver(Engine engine) {
    return RowPartitions.held(dataset).map(rows -> new HeldSource(engine, schema(), rows));
  }
}
