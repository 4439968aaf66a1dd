package mlx.table.parquet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Function;
import mlx.runtime.common.MlxException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.FileSplit;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.execution.datasources.parquet.ParquetReadSupport;
import org.apache.spark.sql.execution.datasources.parquet.VectorizedParquetRecordReader;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** Reads a split with Spark's vectorised reader, in a task or on the driver with no session. */
final class ParquetBatches implements PartitionReader<ColumnarBatch> {
  private static final int BATCH_ROWS = 4096;
  private static final int LEAST_ROWS = 24;

  /** A batch is read row by row, across all its columns, so it has to fit the processor's cache. */
  private static final int BATCH_CELLS = 1 << 15;

  private final ParquetSplit split;
  private final List<ParquetSplit.Origin> origins;
  private final VectorizedParquetRecordReader reader;
  private final OnHeapColumnVector numbers;
  private final ColumnVector[] vectors;
  private final ColumnarBatch batch;
  private long rowsRead;

  /** Reads the table's columns at these positions. The file's footer is read again unless given. */
  ParquetBatches(ParquetSplit split, int[] positions, @Nullable ParquetMetadata known) {
    this.split = split;
    this.origins = Arrays.stream(positions).mapToObj(split.origins()::get).toList();
    int capacity =
        Math.max(LEAST_ROWS, Math.min(BATCH_ROWS, BATCH_CELLS / Math.max(1, positions.length)));
    this.reader =
        new VectorizedParquetRecordReader(
            null, "CORRECTED", "UTC", "CORRECTED", "UTC", false, capacity);
    this.numbers = new OnHeapColumnVector(capacity, DataTypes.LongType);
    this.vectors = new ColumnVector[positions.length];
    this.batch = new ColumnarBatch(vectors);
    try {
      open(known);
    } catch (InterruptedException e) {
      throw MlxException.interrupted().causedBy(e);
    } catch (IOException | RuntimeException e) {
      close();
      throw ParquetFile.damaged(split.name(), e);
    }
  }

  private void open(@Nullable ParquetMetadata known) throws IOException, InterruptedException {
    List<StructField> stored = new ArrayList<>();
    for (ParquetSplit.Origin origin : origins) {
      if (origin instanceof ParquetSplit.Stored from) {
        stored.add(DataTypes.createStructField(from.column().stored(), from.column().read(), true));
      }
    }
    Configuration settings = split.settings();
    settings.set(
        ParquetReadSupport.SPARK_ROW_REQUESTED_SCHEMA(),
        literal(DataTypes.createStructType(stored).json()));
    Path path = new Path(split.file().uri());
    HadoopInputFile file = HadoopInputFile.fromPath(path, settings);
    SeekableInputStream in = file.newStream();
    try {
      reader.initialize(
          new FileSplit(path, 0, file.getLength(), new String[0]),
          new TaskAttemptContextImpl(settings, new TaskAttemptID()),
          Option.apply(file),
          Option.apply(in),
          Option.apply(narrowed(known != null ? known : ParquetFile.metadata(file, in))));
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
    reader.initBatch(new StructType(), InternalRow.empty());
  }

  /** Hadoop would expand {@code ${...}} in a column's name. */
  private static String literal(String json) {
    return json.replace("$", "\\u0024");
  }

  /** The footer with this split's row groups alone, and types that Spark can read. */
  private ParquetMetadata narrowed(ParquetMetadata whole) {
    FileMetaData about = whole.getFileMetaData();
    MessageType schema =
        new MessageType(
            "table", about.getSchema().getFields().stream().map(ParquetFile::legible).toList());
    return new ParquetMetadata(
        new FileMetaData(schema, Map.of(), about.getCreatedBy()),
        whole.getBlocks().subList(split.fromGroup(), split.toGroup()).stream()
            .filter(group -> group.getRowCount() > 0)
            .toList());
  }

  @Override
  public boolean next() {
    try {
      if (!reader.nextBatch()) {
        return false;
      }
    } catch (IOException | RuntimeException e) {
      throw ParquetFile.damaged(split.name(), e);
    }
    ColumnarBatch read = reader.resultBatch();
    int rows = read.numRows();
    int column = 0;
    for (int i = 0; i < vectors.length; i++) {
      vectors[i] =
          origins.get(i) instanceof ParquetSplit.Stored from
              ? from.column().repaired(read.column(column++), rows)
              : numbered(rows);
    }
    batch.setNumRows(rows);
    rowsRead += rows;
    return true;
  }

  private ColumnVector numbered(int rows) {
    for (int i = 0; i < rows; i++) {
      numbers.putLong(i, split.rowsBefore() + rowsRead + i + 1);
    }
    return numbers;
  }

  @Override
  public ColumnarBatch get() {
    return batch;
  }

  /** Runs {@code work} on the remaining rows. */
  <T> T apply(Function<Iterator<InternalRow>, T> work) {
    try {
      return work.apply(rows());
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      // A dictionary is decoded only as its values are used, so damage to it shows this late.
      throw ParquetFile.damaged(split.name(), e);
    }
  }

  private Iterator<InternalRow> rows() {
    return new Iterator<>() {
      private Iterator<InternalRow> current = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        while (!current.hasNext() && ParquetBatches.this.next()) {
          current = batch.rowIterator();
        }
        return current.hasNext();
      }

      @Override
      public InternalRow next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return current.next();
      }
    };
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw MlxException.cannotRead(split.name(), e);
    }
  }
}
