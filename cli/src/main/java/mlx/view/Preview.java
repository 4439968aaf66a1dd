package mlx.view;

import java.util.OptionalLong;
import mlx.core.Caller;
import mlx.core.Grid;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;

/** A table's first rows, and its size. */
public final class Preview {
  private Preview() {}

  /** The rows, and on a terminal a last line that counts all {@code rows}, if they are known. */
  public static String render(Grid head, OptionalLong rows, Caller caller) {
    // What predict adds comes last, where a wide table would lose it.
    int added = head.columns().indexOf(Outcome.PREDICTION);
    String table = TextTable.render(head, Math.max(0, added), caller);
    if (!caller.terminal().out()) {
      return table;
    }
    int shown = head.rows().size();
    String size =
        rows.isEmpty()
            ? "first " + Words.count(shown, "row")
            : (shown < rows.getAsLong() ? "first " + shown + " of " : "")
                + Words.count(rows.getAsLong(), "row");
    String line = size + ", " + Words.count(head.columns().size(), "column");
    return table
        + TextTable.faint(TextTable.cut(line, caller.terminal().width()), caller.colour())
        + "\n";
  }
}
