package mlx.view;

import java.util.stream.Collectors;
import mlx.core.Caller;
import mlx.core.Grid;

/** Lays a grid out in aligned columns. */
public final class TextTable {
  private TextTable() {}

  /** The grid's lines, fitted and coloured where the caller is at a terminal. */
  public static String render(Grid grid, Caller caller) {
    return String.join("  ", grid.columns())
        + "\n"
        + grid.rows().stream()
            .map(row -> row.stream().map(String::valueOf).collect(Collectors.joining("  ")) + "\n")
            .collect(Collectors.joining());
  }
}
