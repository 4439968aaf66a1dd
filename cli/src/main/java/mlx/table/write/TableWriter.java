package mlx.table.write;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import mlx.core.StagedFile;
import mlx.engine.Engine;
import mlx.runtime.common.MlxException;
import mlx.table.Columns;
import mlx.table.Source;
import mlx.table.SparkSource;
import mlx.table.Table;
import mlx.table.parquet.ParquetOutput;
import mlx.table.parquet.ParquetSchemas;
import mlx.table.parquet.ParquetSource;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.DataTypes;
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
    Source source = storable(table);
    if (to.parts()) {
      return StagedDirectory.write(engine, source, table::lateHistory, to);
    }
    StagedFile file = engine.context().stage(to.name());
    boolean staged = false;
    try {
      long rows =
          switch (format) {
            case PARQUET -> ParquetOutput.write(engine, source, table::lateHistory, file.path());
            case XLSX -> WorkbookOutput.write(engine, source, to, file.path());
            case CSV, TSV, JSONL, JSON -> TextOutput.write(engine, source, to, file.path());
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

  /** The table's rows, with text for the types that files have none for, such as intervals. */
  static Source storable(Table table) {
    if (table.schema().isEmpty()) {
      throw MlxException.badData(
          table.name() + ": no column is left to write", "Keep at least one.");
    }
    if (ParquetSchemas.supports(table.schema())) {
      return table.source();
    }
    Column[] columns =
        Stream.of(table.schema().fields())
            .map(
                field ->
                    ParquetSchemas.supports(field.dataType())
                        ? Columns.col(field.name())
                        : Columns.col(field.name()).cast(DataTypes.StringType).as(field.name()))
            .toArray(Column[]::new);
    return new SparkSource(table.rows().select(columns));
  }

  /** The same rows in a scratch Parquet file, which Spark's tasks can read. */
  public static ParquetSource spill(Engine engine, Source source) {
    Path path = engine.sharedFiles().newPath(".parquet");
    try {
      ParquetOutput.write(engine, source, null, path);
    } catch (IOException e) {
      throw MlxException.cannotWrite(path.toString(), e);
    } catch (UncheckedIOException e) {
      throw MlxException.cannotWrite(path.toString(), Objects.requireNonNull(e.getCause()));
    }
    return ParquetSource.spilled(engine, path, source.schema());
  }
}
