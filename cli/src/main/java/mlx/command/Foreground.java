package mlx.command;

import mlx.core.Context;
import mlx.core.Notes;

/**
 * Work that lasts as long as its requests keep coming. It runs in the caller's own process, on its
 * real streams, and never starts Spark.
 */
interface Foreground {
  /** Whether this command line asks for such work. */
  default boolean isForeground() {
    return true;
  }

  Notes.Verbosity level();

  /** Does the work, and throws {@code MlxException} for any status but 0. */
  void runInForeground(Context context);
}
