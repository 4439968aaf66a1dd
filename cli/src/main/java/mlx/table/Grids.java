package mlx.table;

import mlx.core.Grid;
import mlx.core.MlxException;
import mlx.engine.Engine;

/** Converts between tables and the small grids that views print. */
public final class Grids {
  private Grids() {}

  /** The grid as a table, with each column's type taken from its cells. */
  public static Table toTable(Engine engine, Grid grid) {
    throw MlxException.failure("not built yet", "");
  }

  /** The table's first rows, without the row number. */
  public static Grid head(Table table, int rows) {
    throw MlxException.failure("not built yet", "");
  }
}
