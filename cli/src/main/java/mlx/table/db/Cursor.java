package mlx.table.db;

import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import mlx.runtime.column.Batch;
import mlx.runtime.column.LongColumn;
import org.jspecify.annotations.Nullable;

/** The rows of one statement, and so of one snapshot. It ends with its connection. */
@FunctionalInterface
interface Cursor {
  /** A batch ends early once its values are this large. */
  int BATCH_BYTES = 4 << 20;

  /** Some rows, and about how much memory they take. */
  record Fetched(Batch batch, long bytes) {}

  /** The next rows, or null once the database has said that there are no more. */
  @Nullable Fetched next() throws SQLException;

  /** The same rows, with their numbers in one more column. */
  default Cursor numbered() {
    AtomicLong before = new AtomicLong();
    return () -> {
      Fetched fetched = next();
      if (fetched == null) {
        return null;
      }
      int rows = fetched.batch.rows();
      return new Fetched(
          fetched.batch.with(List.of(LongColumn.counting(before.getAndAdd(rows), rows))),
          fetched.bytes);
    };
  }
}
