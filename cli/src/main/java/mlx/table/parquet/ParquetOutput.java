package mlx.table.parquet;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import mlx.engine.Engine;
import mlx.runtime.recipe.History;
import mlx.table.FileSource;
import mlx.table.Source;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table as one Parquet file, whose row groups are encoded side by side and then joined.
 */
public final class ParquetOutput {
  private ParquetOutput() {}

  /** Returns the number of rows. Without a history the file gets no footer of mlx's. */
  public static long write(
      Engine engine, Source source, @Nullable Supplier<History> history, Path path)
      throws IOException {
    StructType schema = source.schema();
    try (ParquetSink sink = new ParquetSink(path, schema)) {
      Optional<FileSource> small = source.onDriver(engine).filter(FileSource::isSmall);
      long rows =
          small.isPresent()
              ? sink.write(small.get().take(Long.MAX_VALUE).iterator())
              : joinParts(engine, source, sink);
      sink.end(history == null ? null : Footer.of(schema, rows, null, history.get()));
      return rows;
    }
  }

  private static long joinParts(Engine engine, Source source, ParquetSink sink) throws IOException {
    PartStore store = PartStore.create(engine, source);
    AtomicLong rows = new AtomicLong();
    store.fill(
        engine,
        source,
        encoder(source.schema()),
        part -> {
          try {
            sink.append(store.open(part));
            store.delete(part);
            rows.addAndGet(part.rows());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
    return rows.get();
  }

  public static PartStore.Encoder encoder(StructType schema) {
    return (rows, file) -> {
      try (ParquetSink sink = new ParquetSink(file, schema)) {
        long written = sink.write(rows);
        sink.end(null);
        return written;
      }
    };
  }
}
