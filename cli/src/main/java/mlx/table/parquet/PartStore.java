package mlx.table.parquet;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import mlx.core.Iterators;
import mlx.core.Progress;
import mlx.engine.Partitions;
import mlx.engine.SharedFiles;
import mlx.engine.hadoop.Address;
import mlx.runtime.column.Batch;
import mlx.runtime.common.MlxException;
import mlx.table.Table;
import org.apache.parquet.io.InputFile;

/**
 * A directory that both tasks and the driver can reach, where each partition of a table is written
 * as a part before the driver joins them. All access to parts goes through here.
 */
public final class PartStore {
  /** Writes batches to a file. It may be sent to another machine. */
  @FunctionalInterface
  public interface Encoder extends Serializable {
    void write(Iterator<Batch> batches, Path file) throws IOException;
  }

  /** Takes a part, which is removed afterwards. */
  @FunctionalInterface
  public interface Joiner {
    void take(InputFile part, long rows) throws IOException;
  }

  /** A part that was written. */
  public record PartFile(String name, long rows) implements Serializable {}

  private final Table table;
  private final Partitions<Batch> batches;
  private final Address directory;

  /** A store for some columns of a table. */
  public PartStore(Table table, Partitions<Batch> batches) throws IOException {
    this.table = table;
    this.batches = batches;
    this.directory =
        Address.of(
            batches instanceof Partitions.Distributed
                ? table.engine().sharedFiles().newDirectory(".parts")
                : Files.createDirectory(table.engine().context().scratch().newPath(".parts")));
  }

  /** Encodes every partition, joins each that has rows as it comes, and counts the rows. */
  public long fill(Encoder encoder, Joiner joiner) {
    AtomicLong rows = new AtomicLong();
    encode(encoder, part -> rows.addAndGet(join(part, joiner)));
    return rows.get();
  }

  /** Encodes every partition, and hands over the parts that have rows, in order. */
  public void encode(Encoder encoder, Consumer<PartFile> sink) {
    Address target = directory;
    try (Progress progress =
        table.engine().context().progress("writing", table.knownCount().orElse(Long.MAX_VALUE))) {
      batches.forEach(
          partition -> write(partition, encoder, target),
          part -> {
            if (part.rows > 0) {
              sink.accept(part);
            }
            progress.advance(part.rows);
            return true;
          });
    }
  }

  /** Hands a part to the joiner and removes it, and returns its number of rows. */
  public long join(PartFile part, Joiner joiner) {
    try {
      Path file = directory.path().resolve(part.name);
      joiner.take(new LocalFile(file), part.rows);
      Files.delete(file);
      return part.rows;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static PartFile write(Iterator<Batch> partition, Encoder encoder, Address directory) {
    String name = Long.toHexString(ThreadLocalRandom.current().nextLong());
    AtomicLong rows = new AtomicLong();
    Iterator<Batch> counted =
        Iterators.flatMap(
            partition,
            batch -> {
              rows.addAndGet(batch.rows());
              return batch.rows() == 0 ? List.of() : List.of(batch);
            });
    try {
      if (counted.hasNext()) {
        Path file = directory.path().resolve(name);
        encoder.write(counted, file);
        SharedFiles.handOver(file);
      }
      return new PartFile(name, rows.get());
    } catch (IOException e) {
      throw MlxException.failure(
              directory + ": cannot write scratch files: " + e.getMessage(),
              "Make room there, or set MLX_TMPDIR (on a cluster, MLX_SCRATCH) to another directory.")
          .causedBy(e);
    }
  }
}
