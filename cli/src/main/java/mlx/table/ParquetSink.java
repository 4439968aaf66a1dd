package mlx.table;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnWriteStore;
import org.apache.parquet.column.ColumnWriter;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.compression.CompressionCodecFactory.BytesInputCompressor;
import org.apache.parquet.hadoop.ColumnChunkPageWriteStore;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/** Writes one Parquet file with parquet-java alone: no Spark job, and nothing of Hadoop's. */
final class ParquetSink implements Closeable {
  /** Row groups are the unit that tasks share out, so they are kept smaller than is usual. */
  private static final int GROUP_ROWS = 1 << 17;

  private static final long GROUP_BYTES = 16 << 20;
  private static final int GROUP_BYTES_PER_COLUMN = 8 << 10;
  private static final int ROWS_BETWEEN_CHECKS = 256;
  private static final int STATISTIC_BYTES = 64;

  /** Small, so that a column of distinct values, such as tf-idf weights, soon stops trying one. */
  private static final int DICTIONARY_BYTES = 256 << 10;

  private final StructType schema;
  private final MessageType message;
  private final ParquetProperties properties;
  private final ParquetFileWriter file;

  ParquetSink(Path path, StructType schema) throws IOException {
    this.schema = schema;
    this.message = ParquetSchemas.of(schema);
    this.properties =
        ParquetProperties.builder()
            .withSizeStatisticsEnabled(false)
            .withStatisticsTruncateLength(STATISTIC_BYTES)
            .withDictionaryEncoding(Columns.ROW, false)
            .withDictionaryPageSize(DICTIONARY_BYTES)
            .build();
    this.file =
        new ParquetFileWriter(
            new LocalOutputFile(path),
            message,
            ParquetFileWriter.Mode.OVERWRITE,
            GROUP_BYTES,
            0,
            null,
            properties);
    file.start();
  }

  /** Encodes the rows, and returns their number. */
  long write(Iterator<InternalRow> rows) throws IOException {
    long written = 0;
    while (rows.hasNext()) {
      written += writeGroup(rows);
    }
    return written;
  }

  private int writeGroup(Iterator<InternalRow> rows) throws IOException {
    long budget = Math.max(GROUP_BYTES, (long) GROUP_BYTES_PER_COLUMN * schema.size());
    try (ColumnChunkPageWriteStore pages =
            new ColumnChunkPageWriteStore(
                new SnappyPages(), message, properties.getAllocator(), STATISTIC_BYTES, true);
        ColumnWriteStore columns = properties.newColumnWriteStore(message, pages)) {
      Iterator<ColumnWriter> writers =
          message.getColumns().stream().map(columns::getColumnWriter).iterator();
      Shredder[] shredders =
          Stream.of(schema.fields())
              .map(field -> Shredder.of(field.dataType(), writers))
              .toArray(Shredder[]::new);
      int count = 0;
      boolean full = false;
      while (!full && rows.hasNext()) {
        InternalRow row = rows.next();
        for (int i = 0; i < shredders.length; i++) {
          shredders[i].write(row, i, 0);
        }
        columns.endRecord();
        full =
            ++count % ROWS_BETWEEN_CHECKS == 0
                && (count >= GROUP_ROWS || columns.getBufferedSize() > budget);
      }
      file.startBlock(count);
      columns.flush();
      pages.flushToFileWriter(file);
      file.endBlock();
      return count;
    }
  }

  /** Copies the row groups of a file with the same schema, without decoding them. */
  void append(InputFile part) throws IOException {
    try (SeekableInputStream in = part.newStream()) {
      file.appendRowGroups(in, ParquetFile.metadata(part, in).getBlocks(), false);
    }
  }

  /** Completes the file. */
  void end(@Nullable Footer footer) throws IOException {
    file.end(footer == null ? Map.of() : Map.of(Footer.KEY, Json.write(footer)));
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  /** Parquet's own codecs are configured through Hadoop, which is slow to load. */
  private static final class SnappyPages implements BytesInputCompressor {
    @Override
    public BytesInput compress(BytesInput page) throws IOException {
      ByteArrayOutputStream plain = new ByteArrayOutputStream(Math.toIntExact(page.size()));
      page.writeAllTo(plain);
      return BytesInput.from(Snappy.compress(plain.toByteArray()));
    }

    @Override
    public CompressionCodecName getCodecName() {
      return CompressionCodecName.SNAPPY;
    }

    @Override
    public void release() {}
  }
}
