package mlx.table.connect;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Predicate;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.common.MlxException;
import mlx.table.Table;
import mlx.table.parquet.ParquetOutput;
import mlx.table.parquet.ParquetSource;
import mlx.table.read.Source;
import org.jspecify.annotations.Nullable;

/**
 * A source as a table's rows. What Spark's tasks cannot read is spilled to Parquet for them, once.
 */
final class SourceRows {
  private final Engine engine;
  private final Source source;
  private final Table.Rows rows;
  private @Nullable Source spilled;

  private SourceRows(Engine engine, Source source) {
    this.engine = engine;
    this.source = source;
    Function<int[], Partitions<Batch>> reader = this::read;
    Path encoded = source.encoded().orElse(null);
    this.rows =
        new Table.Rows(
            source.schema(),
            OptionalLong.of(source.count()),
            encoded == null
                ? reader
                : new ParquetOutput.EncodedReader(encoded, source.schema(), reader));
  }

  static Table.Rows of(Engine engine, Source source) {
    return new SourceRows(engine, source).rows;
  }

  private Partitions<Batch> read(int[] columns) {
    long bytes = Math.max(source.bytes(), Long.BYTES * source.count() * source.schema().size());
    Partitions.Scan<Batch> scan =
        new Partitions.Scan<>() {
          @Override
          public <R> void run(Function<Iterator<Batch>, R> pass, Predicate<R> sink) {
            readable().scan(columns, pass, sink);
          }
        };
    return new Partitions.Streamed<>(
        scan,
        () ->
            new Partitions.Distributed<>(
                source.distributed(columns).or(() -> spill().distributed(columns)).orElseThrow()),
        engine.budget().isSmall(bytes),
        engine.cluster().isRemote());
  }

  private synchronized Source readable() {
    return Objects.requireNonNullElse(spilled, source);
  }

  private synchronized Source spill() {
    if (spilled == null) {
      Path path = engine.sharedFiles().newPath(".parquet");
      try {
        ParquetOutput.write(Table.fresh(engine, path.toString(), rows), null, path);
      } catch (IOException e) {
        throw MlxException.cannotWrite(path.toString(), e);
      } catch (UncheckedIOException e) {
        throw MlxException.cannotWrite(path.toString(), Objects.requireNonNull(e.getCause()));
      }
      spilled = ParquetSource.spilled(engine, path, source.schema());
    }
    return spilled;
  }
}
