package mlx.table.db;

import java.io.IOException;
import java.sql.SQLException;

/** Rows that wait in scratch, so that no table is locked while they are worked out. */
@FunctionalInterface
interface Loader {
  /**
   * Adds the rows to a table, and returns their number.
   *
   * @param target the quoted table, with its columns in brackets
   */
  long loadInto(String target) throws SQLException, IOException;
}
