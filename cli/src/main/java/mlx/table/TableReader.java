package mlx.table;

import java.util.List;
import mlx.core.MlxException;
import mlx.engine.Engine;

/** Reads a table in any format. */
public final class TableReader {
  private TableReader() {}

  /** Reads files, globs and directories as one table; none, or {@code -}, is standard input. */
  public static Table read(Engine engine, List<String> inputs, ReadOptions options) {
    throw MlxException.failure("reading is not built yet", "");
  }
}
