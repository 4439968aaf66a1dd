package mlx.table.db;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import mlx.core.Context;
import mlx.runtime.common.MlxException;
import mlx.table.Table;

/**
 * Writes tables to databases, where nobody sees them until they are committed. The tables of one
 * database share a transaction, so they appear together and never wait for each other's locks.
 */
public final class Transactions {
  private final Map<String, Transaction> open = new HashMap<>();

  /** One database's pending changes. It may be committed and closed once for each of its tables. */
  public static final class Transaction implements AutoCloseable {
    private final Database database;
    private final String place;
    private final List<String> created = new ArrayList<>();
    private boolean ended;

    private Transaction(Database database, String place) {
      this.database = database;
      this.place = place;
    }

    /** Makes the changes lasting, unless the command was cancelled. */
    public void commit() {
      if (ended) {
        return;
      }
      try {
        database.context.caller().devices().willChangeFile();
        database.context.checkCancelled();
        database.commit();
        ended = true;
      } catch (SQLException e) {
        throw SqlErrors.explain(database.context, place, e);
      } catch (IOException e) {
        throw MlxException.cannotWrite(place, e);
      }
    }

    @Override
    public void close() {
      try (database) {
        if (!ended && !created.isEmpty() && !database.undoesDefinitions()) {
          database.rollback();
          for (String table : created) {
            database.connection.createStatement().execute("DROP TABLE " + table);
          }
        }
      } catch (SQLException e) {
        database
            .context
            .notes()
            .warn(place + ": the new table could not be removed, and is left empty");
      }
      ended = true;
    }
  }

  /** A table's rows, in the transaction that holds them. */
  public record Written(Transaction transaction, long rows) {}

  /** Writes to {@code URL#TABLE}. */
  public Written write(Table table, String output, boolean withRow, IfExists ifExists) {
    DatabaseName name = DatabaseName.of(output);
    String target = name.table();
    if (target == null) {
      throw MlxException.usage(name + ": names no table to write", "Add #TABLE after it.");
    }
    Context context = table.engine().context();
    Transaction transaction =
        open.computeIfAbsent(
            name.url(), url -> new Transaction(Database.open(context, name, true), name.place()));
    boolean written = false;
    try {
      long rows =
          new TableLoad(transaction.database, name.place(), table, withRow)
              .into(target, ifExists, transaction.created::add);
      written = true;
      return new Written(transaction, rows);
    } catch (SQLException | SqlErrors.UncheckedSqlException e) {
      throw SqlErrors.explain(context, name.place(), e);
    } catch (IOException e) {
      throw MlxException.cannotWrite(name.place(), e);
    } finally {
      if (!written) {
        transaction.close();
      }
    }
  }
}
