package mlx.table.parquet;

import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import mlx.core.Progress;
import mlx.engine.Engine;
import mlx.engine.SharedFiles;
import mlx.engine.hadoop.Address;
import mlx.runtime.common.MlxException;
import mlx.spark.RowPartitions;
import mlx.table.FileSource;
import mlx.table.Source;
import org.apache.parquet.io.InputFile;
import org.apache.spark.sql.catalyst.InternalRow;

/**
 * A directory that both tasks and the driver can reach, where each stretch of a table is written as
 * a part before the driver joins them. All access to parts goes through here.
 */
public record PartStore(Address directory) implements Serializable {
  /** A part that was written. */
  public record Part(String name, long rows) implements Serializable {}

  /** Writes rows to a file, and returns their number. It may be sent to another machine. */
  @FunctionalInterface
  public interface Encoder extends Serializable {
    long write(Iterator<InternalRow> rows, Path file) throws IOException;
  }

  public static PartStore create(Engine engine, Source source) throws IOException {
    return new PartStore(
        Address.of(
            source.onDriver(engine).isPresent()
                ? Files.createDirectory(engine.context().scratch().newPath(".parts"))
                : engine.sharedFiles().newDirectory(".parts")));
  }

  /** Encodes every stretch of the source, and hands over those that have rows, in order. */
  public void fill(Engine engine, Source source, Encoder encoder, Consumer<Part> sink) {
    RowPartitions.Work<Part> work = rows -> write(rows, encoder);
    Consumer<Part> filled =
        part -> {
          if (part.rows() > 0) {
            sink.accept(part);
          }
        };
    Optional<FileSource> onDriver = source.onDriver(engine);
    if (onDriver.isEmpty()) {
      RowPartitions.mapEach(source.dataset(), work).forEach(filled);
      return;
    }
    try (Progress progress = engine.context().progress("writing", onDriver.get().count())) {
      onDriver
          .get()
          .scan(
              work::apply,
              part -> {
                filled.accept(part);
                progress.advance(part.rows());
                return true;
              });
    }
  }

  private Part write(Iterator<InternalRow> rows, Encoder encoder) {
    String name = Long.toHexString(ThreadLocalRandom.current().nextLong());
    try {
      if (!rows.hasNext()) {
        return new Part(name, 0);
      }
      Path file = directory.path().resolve(name);
      Part part = new Part(name, encoder.write(rows, file));
      SharedFiles.handOver(file);
      return part;
    } catch (IOException e) {
      throw MlxException.failure(
              directory + ": cannot write scratch files: " + e.getMessage(),
              "Make room there, or set MLX_TMPDIR (on a cluster, MLX_SCRATCH) to another directory.")
          .causedBy(e);
    }
  }

  public InputFile open(Part part) throws IOException {
    return new LocalFile(directory.path().resolve(part.name()));
  }

  public void delete(Part part) throws IOException {
    Files.delete(directory.path().resolve(part.name()));
  }
}
