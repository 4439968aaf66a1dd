package mlx.table.write;

import java.util.Optional;
import mlx.core.Uris;
import mlx.runtime.common.MlxException;
import mlx.table.Table;
import mlx.table.db.Transactions;
import org.jspecify.annotations.Nullable;

/** A database's table. */
final class DatabaseSink implements Sink {
  private record Uncommitted(Transactions.Written written) implements TableWriter.Staged {
    @Override
    public long rows() {
      return written.rows();
    }

    @Override
    public void commit() {
      written.transaction().commit();
    }

    @Override
    public void close() {
      written.transaction().close();
    }
  }

  private @Nullable Transactions transactions;

  @Override
  public Optional<TableWriter.Staged> stage(Table table, TableWriter.Destination to) {
    if (!Uris.isDatabase(to.name())) {

      return Optional.empty();
    } else if (to.format() != null || to.parts()) {
      throw MlxException.usage(
          to.name() + ": --to and --parts are for files", "Leave them out for a database.");
    } else if (transactions == null) {
      transactions = new Transactions();
    }
    return Optional.of(
        new Uncommitted(transactions.write(table, to.name(), to.withRow(), to.ifExists())));
  }
}
