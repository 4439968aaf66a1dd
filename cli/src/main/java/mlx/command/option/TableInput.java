package mlx.command.option;

import java.util.ArrayList;
import java.util.List;
import mlx.engine.Engine;
import mlx.table.Table;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import picocli.CommandLine.Parameters;

/** The table that a verb reads. */
public final class TableInput {
  @Parameters(
      paramLabel = "INPUT",
      description = "A table in any format that ingest reads (default: stdin).")
  public List<String> inputs = new ArrayList<>();

  public Table read(Engine engine) {
    return TableReader.read(engine, inputs, ReadOptions.DETECT);
  }
}
