package mlx.table.parquet;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.Supplier;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.recipe.History;
import mlx.table.Table;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table as one Parquet file, whose row groups are encoded side by side and then joined.
 */
public final class ParquetOutput {
  /** The reader of rows that are {@link Source#encoded encoded} already, and so can be copied. */
  public record EncodedReader(
      Path file, StructType schema, Function<int[], Partitions<Batch>> reader)
      implements Function<int[], Partitions<Batch>> {
    @Override
    public Partitions<Batch> apply(int[] columns) {
      return reader.apply(columns);
    }
  }

  private ParquetOutput() {}

  /** Returns the number of rows. Without a history the file gets no footer of mlx's. */
  public static long write(Table table, @Nullable Supplier<History> history, Path path)
      throws IOException {
    StructType schema = table.schema();
    try (ParquetSink sink = new ParquetSink(path, schema)) {
      long rows;
      if (table.source().reader() instanceof EncodedReader encoded
          && encoded.schema.equals(schema)) {
        sink.append(new LocalFile(encoded.file));
        rows = table.count();
      } else {
        rows =
            new PartStore(table, table.batches())
                .fill(encoder(schema), (part, count) -> sink.append(part));
      }
      sink.end(history == null ? null : Footer.of(schema, rows, null, null, history.get()));
      return rows;
    }
  }

  public static PartStore.Encoder encoder(StructType schema) {
    return (batches, file) -> {
      try (ParquetSink sink = new ParquetSink(file, schema)) {
        sink.write(batches);
        sink.end(null);
      }
    };
  }
}
