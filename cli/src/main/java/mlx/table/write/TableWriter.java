package mlx.table.write;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import mlx.core.StagedFile;
import mlx.engine.Engine;
import mlx.runtime.common.MlxException;
import mlx.table.Table;
import mlx.table.parquet.ParquetOutput;
import org.jspecify.annotations.Nullable;

/** Writes a table in any format, whole or not at all. */
public final class TableWriter {
  /**
   * Where a table goes.
   *
   * @param name a file, or {@code -} for standard output
   * @param format null for that of the name's extension
   * @param withRow whether formats other than Parquet get the row number
   * @param parts whether to write a directory of Parquet files
   */
  public record Destination(String name, @Nullable Format format, boolean withRow, boolean parts) {
    public static Destination file(String name) {
      return new Destination(name, null, false, false);
    }

    /** The format that is written. */
    public Format resolved() {
      return format != null ? format : Format.of(name);
    }
  }

  /** A table that is written but not yet in place. Closing it discards it, unless committed. */
  public interface Staged extends AutoCloseable {
    long rows();

    void commit();

    @Override
    void close();
  }

  private record StagedTable(StagedFile file, long rows) implements Staged {
    @Override
    public void commit() {
      file.commit();
    }

    @Override
    public void close() {
      file.close();
    }
  }

  private TableWriter() {}

  /** Writes the table under a temporary name. */
  public static Staged stage(Engine engine, Table table, Destination to) {
    Format format = to.resolved();
    if (table.schema().isEmpty()) {
      throw MlxException.badData(
          table.name() + ": no column is left to write", "Keep at least one.");
    }
    if (to.parts()) {
      return StagedDirectory.write(table, to);
    }
    StagedFile file = engine.context().stage(to.name());
    boolean staged = false;
    try {
      long rows =
          switch (format) {
            case PARQUET -> ParquetOutput.write(table, table::lateHistory, file.path());
            case XLSX -> WorkbookOutput.write(table, to, file.path());
            case CSV, TSV, JSONL, JSON -> TextOutput.write(table, to, file.path());
          };
      staged = true;
      return new StagedTable(file, rows);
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

  /** Writes the table and puts it in place, and returns the number of rows. */
  public static long write(Engine engine, Table table, Destination to) {
    try (Staged staged = stage(engine, table, to)) {
      staged.commit();
      return staged.rows();
    }
  }
}
