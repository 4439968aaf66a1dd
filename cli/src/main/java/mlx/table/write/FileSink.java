package mlx.table.write;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import mlx.core.StagedFile;
import mlx.runtime.common.MlxException;
import mlx.table.Table;

/** One file, or standard output, in any of the formats that an encoder writes. */
record FileSink(Set<Format> formats, FileEncoder encoder) implements Sink {
  /** Fills an empty file, and returns the number of rows. */
  @FunctionalInterface
  interface FileEncoder {
    long write(Table table, TableWriter.Destination to, Path path) throws IOException;
  }

  private record StagedTable(StagedFile file, long rows) implements TableWriter.Staged {
    @Override
    public void commit() {
      file.commit();
    }

    @Override
    public void close() {
      file.close();
    }
  }

  @Override
  public Optional<TableWriter.Staged> stage(Table table, TableWriter.Destination to) {
    if (!formats.contains(to.resolved())) {
      return Optional.empty();
    }
    StagedFile file = table.engine().context().stage(to.name());
    boolean staged = false;
    try {
      long rows = encoder.write(table, to, file.path());
      staged = true;
      return Optional.of(new StagedTable(file, rows));
    } catch (IOException e) {
      throw MlxException.cannotWrite(to.name(), e);
    } catch (UncheckedIOException e) {
      throw MlxException.cannotWrite(to.name(), Objects.requireNonNull(e.getCause()));
    } finally {
      if (!staged) {
        file.close();
      }
    }
  }
}
