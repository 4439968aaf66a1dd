package mlx.command;

import java.util.Objects;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.table.Format;
import mlx.table.Grids;
import mlx.table.Table;
import mlx.table.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a verb's table goes: a file, a pipe, or a preview on a terminal. */
final class TableOutput {
  @Option(
      names = {"-o", "--out"},
      paramLabel = "FILE",
      order = 800,
      description = "Write the table here, in the format of the extension (default: stdout).")
  @Nullable String file;

  @Option(
      names = "--to",
      paramLabel = "FORMAT",
      order = 801,
      description = "The output's format: ${COMPLETION-CANDIDATES}.")
  @Nullable Format format;

  /** Whether the table would be previewed, not written. */
  boolean previews(Engine engine) {
    return file == null && format == null && engine.context().caller().terminal().out();
  }

  /** Gets the table ready; nothing appears until it is committed. */
  TableWriter.Staged stage(Engine engine, Table table) {
    return TableWriter.stage(
        engine,
        table,
        new TableWriter.Destination(Objects.requireNonNullElse(file, "-"), format, false, false));
  }

  void write(Engine engine, Table table) {
    try (TableWriter.Staged staged = stage(engine, table)) {
      staged.commit();
    }
  }

  void write(Engine engine, Grid grid) {
    write(engine, Grids.toTable(engine, grid));
  }
}
