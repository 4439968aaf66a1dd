package mlx.table;

import mlx.core.MlxException;
import mlx.engine.Engine;
import org.jspecify.annotations.Nullable;

/** Writes a table in any format, whole or not at all. */
public final class TableWriter {
  /**
   * Where a table goes.
   *
   * @param name a file, or {@code -} for standard output
   * @param format null for that of the name's extension
   */
  public record Destination(String name, @Nullable Format format, boolean withRow, boolean parts) {
    public static Destination file(String name) {
      return new Destination(name, null, false, false);
    }
  }

  /** A table that is written but not yet in place. Closing it discards it, unless committed. */
  public interface Staged extends AutoCloseable {
    long rows();

    void commit();

    @Override
    void close();
  }

  private TableWriter() {}

  /** Writes the table under a temporary name. */
  public static Staged stage(Engine engine, Table table, Destination to) {
    throw MlxException.failure("writing is not built yet", "");
  }

  /** Writes the table and puts it in place, and returns the number of rows. */
  public static long write(Engine engine, Table table, Destination to) {
    try (Staged staged = stage(engine, table, to)) {
      staged.commit();
      return staged.rows();
    }
  }
}
