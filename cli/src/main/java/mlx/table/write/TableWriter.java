package mlx.table.write;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import mlx.engine.Engine;
import mlx.runtime.common.MlxException;
import mlx.table.Table;
import mlx.table.db.IfExists;
import mlx.table.parquet.ParquetOutput;
import org.jspecify.annotations.Nullable;

/** Writes tables to any destination, each whole or not at all. */
public final class TableWriter {
  /**
   * Where a table goes.
   *
   * @param name a file, a database's table, or {@code -} for standard output
   * @param format null for that of the name's extension
   * @param withRow whether formats other than Parquet get the row number
   * @param parts whether to write a directory of Parquet files
   * @param escapeFormulas whether CSV and TSV keep a spreadsheet from running their text
   */
  public record Destination(
      String name,
      @Nullable Format format,
      boolean withRow,
      boolean parts,
      boolean escapeFormulas,
      IfExists ifExists) {
    public static Destination file(String name) {
      return new Destination(name, null, false, false, false, IfExists.FAIL);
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

  /** Every kind of destination, in the order in which they are asked. */
  private final List<Sink> sinks =
      List.of(
          new DatabaseSink(),
          (table, to) ->
              to.parts() ? Optional.of(StagedDirectory.write(table, to)) : Optional.empty(),
          new FileSink(
              Set.of(Format.PARQUET),
              (table, to, path) -> ParquetOutput.write(table, table::lateHistory, path)),
          new FileSink(Set.of(Format.XLSX), WorkbookOutput::write),
          new FileSink(
              Set.of(Format.CSV, Format.TSV, Format.JSONL, Format.JSON), TextOutput::write));

  /**
   * Writes the table where nobody sees it yet. Tables of one writer share a database's transaction.
   */
  public Staged stage(Table table, Destination to) {
    if (table.schema().isEmpty()) {
      throw MlxException.badData(
          table.name() + ": no column is left to write", "Keep at least one.");
    }
    for (Sink sink : sinks) {
      Optional<Staged> staged = sink.stage(table, to);
      if (staged.isPresent()) {
        return staged.get();
      }
    }
    throw new IllegalStateException("nothing writes " + to.resolved());
  }

  /** Writes the table and puts it in place, and returns the number of rows. */
  public static long write(Engine engine, Table table, Destination to) {
    try (Staged staged = new TableWriter().stage(table, to)) {
      staged.commit();
      return staged.rows();
    }
  }
}
