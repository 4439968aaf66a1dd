package mlx.table.write;

import java.util.Optional;
import mlx.table.Table;

/** One kind of destination, listed in {@link TableWriter}. */
interface Sink {
  /** Writes the table where nobody sees it yet, if the destination is of this kind. */
  Optional<TableWriter.Staged> stage(Table table, TableWriter.Destination to);
}
