package mlx.table.parquet;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.catalog.Column;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.read.Statistics;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.connector.read.SupportsReportStatistics;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import scala.Option;

/**
 * Parquet splits as a Spark table. Spark's own file source would take paths for globs, skip names
 * that start with an underscore, and order partitions by size.
 */
final class ParquetScan implements SupportsRead {
  private final StructType schema;
  private final List<ParquetSplit> splits;
  private final long rows;

  private ParquetScan(StructType schema, List<ParquetSplit> splits, long rows) {
    this.schema = schema;
    this.splits = splits;
    this.rows = rows;
  }

  static Dataset<Row> dataset(
      SparkSession spark, StructType schema, List<ParquetSplit> splits, long rows) {
    return org.apache.spark.sql.classic.Dataset.ofRows(
        spark,
        DataSourceV2Relation.create(
            new ParquetScan(schema, splits, rows), Option.empty(), Option.empty()));
  }

  @Override
  public String name() {
    return "parquet";
  }

  @Override
  public Column[] columns() {
    return Stream.of(schema.fields())
        .map(field -> Column.create(field.name(), field.dataType()))
        .toArray(Column[]::new);
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(TableCapability.BATCH_READ);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return new Pruned();
  }

  /** A scan of the columns that a query uses, each of them whole. */
  private final class Pruned
      implements SupportsPushDownRequiredColumns, SupportsReportStatistics, Batch {
    private int[] positions = IntStream.range(0, schema.size()).toArray();

    @Override
    public void pruneColumns(StructType required) {
      positions = Stream.of(required.fieldNames()).mapToInt(schema::fieldIndex).toArray();
    }

    @Override
    public Scan build() {
      return this;
    }

    @Override
    public StructType readSchema() {
      return new StructType(
          Arrays.stream(positions).mapToObj(i -> schema.fields()[i]).toArray(StructField[]::new));
    }

    @Override
    public Statistics estimateStatistics() {
      return new Size(
          OptionalLong.of(rows * Math.max(1, readSchema().defaultSize())), OptionalLong.of(rows));
    }

    @Override
    public ColumnarSupportMode columnarSupportMode() {
      return ColumnarSupportMode.SUPPORTED;
    }

    @Override
    public Batch toBatch() {
      return this;
    }

    @Override
    public InputPartition[] planInputPartitions() {
      return splits.toArray(InputPartition[]::new);
    }

    @Override
    public PartitionReaderFactory createReaderFactory() {
      return new Readers(positions);
    }
  }

  private record Size(OptionalLong sizeInBytes, OptionalLong numRows) implements Statistics {}

  private record Readers(int[] positions) implements PartitionReaderFactory {
    @Override
    public PartitionReader<InternalRow> createReader(InputPartition split) {
      throw new UnsupportedOperationException("Parquet is read in batches");
    }

    @Override
    public PartitionReader<ColumnarBatch> createColumnarReader(InputPartition split) {
      return new ParquetBatches((ParquetSplit) split, positions, null);
    }

    @Override
    public boolean supportColumnarReads(InputPartition split) {
      return true;
    }
  }
}
