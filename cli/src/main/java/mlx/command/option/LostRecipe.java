package mlx.command.option;

import java.util.List;
import mlx.core.Notes;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.table.Table;

/** The note for an output that cannot carry a recipe which a model would need. */
public final class LostRecipe {
  private LostRecipe() {}

  /**
   * Speaks only of a split that folds must follow, and of prepared data that looks like raw data.
   */
  public static void note(Notes notes, Table table, String output) {
    if (table.history().steps().isEmpty() || table.history().scored() != null) {
      return;
    }
    try {
      table
          .recipe()
          .grouping()
          .ifPresent(
              split -> {
                String kind = split.time() ? "time" : "key";
                notes.note(
                    output
                        + " does not keep the split by "
                        + kind
                        + ", so folds of it would be random; give mlx train --"
                        + kind
                        + " "
                        + split.column());
              });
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
