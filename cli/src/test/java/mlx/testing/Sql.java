package mlx.testing;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.Callable;

/** Sets a database up and looks into it, through its own driver and not through mlx. */
public final class Sql {
  private Sql() {}

  /** Runs statements that are separated by {@code ;} and a line end, and gives the last's rows. */
  public static List<String> run(Callable<Connection> database, String statements) {
    try (Connection connection = database.call();
        Statement statement = connection.createStatement()) {
      List<String> rows = new ArrayList<>();
      for (String sql : statements.split(";\n")) {
        rows.clear();
        for (ResultSet result = statement.execute(sql) ? statement.getResultSet() : null;
            result != null && result.next(); ) {
          StringJoiner row = new StringJoiner("|");
          for (int c = 1; c <= result.getMetaData().getColumnCount(); c++) {
            row.add(result.getString(c));
          }
          rows.add(row.toString());
        }
      }
      return rows;
    } catch (Exception e) {
      throw new IllegalStateException(statements, e);
    }
  }
}
