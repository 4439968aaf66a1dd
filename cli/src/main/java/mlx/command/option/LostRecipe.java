package mlx.command.option;

import java.util.List;
import mlx.core.Notes;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.table.Table;

/** The note for an output that cannot carry a recipe which a model would need. */
public final class LostRecipe {
  private LostRecipe() {}

  /** Speaks only if a column was changed in place, since prepared data then looks like raw data. */
  public static void note(Notes notes, Table table, String output) {
    if (table.history().steps().isEmpty() || table.history().scored() != null) {
      return;
    }
    try {
      List<String> changed = table.recipe().changedInPlace(table.names());
      if (!changed.isEmpty()) {
        notes.note(
            output
                + " does not keep the recipe, which changed "
                + Words.list(changed)
                + " in place; to train or predict from this table, keep it as Parquet");
      }
    } catch (MlxException e) {
      // The rows are worth having even so.
      notes.warn(e.problem());
    }
  }
}
