package mlx.table.db;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Collections;
import java.util.stream.IntStream;
import mlx.core.Iterators;
import mlx.core.Progress;
import mlx.runtime.column.Batch;
import mlx.table.Cells;
import mlx.table.Table;
import mlx.table.parquet.ParquetOutput;
import mlx.table.parquet.ParquetSource;
import mlx.table.read.Source;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;

/** Adds rows by batches of INSERT, with every value bound. */
final class Inserts implements Loader {
  private final Database database;
  private final Source rows;
  private final StructField[] fields;

  Inserts(Database database, Table table) throws IOException {
    this.database = database;
    this.fields = table.schema().fields();
    Path copy = database.context.scratch().newPath(".parquet");
    ParquetOutput.write(table, null, copy);
    this.rows = ParquetSource.spilled(table.engine(), copy, table.schema());
  }

  @Override
  public long loadInto(String target) throws SQLException {
    String sql =
        "INSERT INTO "
            + target
            + " VALUES ("
            + String.join(", ", Collections.nCopies(fields.length, "?"))
            + ")";
    try (PreparedStatement insert = database.watched(database.connection.prepareStatement(sql));
        Progress progress = database.context.progress("loading", rows.count())) {
      rows.scan(
          IntStream.range(0, fields.length).toArray(),
          Iterators::toList,
          batches -> {
            for (Batch batch : batches) {
              add(batch, insert);
              progress.advance(batch.rows());
            }
            return true;
          });
    }
    return rows.count();
  }

  private void add(Batch batch, PreparedStatement insert) {
    try {
      for (int row = 0; row < batch.rows(); row++) {
        for (int c = 0; c < fields.length; c++) {
          Object exact = batch.column(c).exact(row);
          DataType type = fields[c].dataType();
          Object cell =
              exact instanceof BigDecimal || exact instanceof byte[]
                  ? exact
                  : Cells.value(batch.column(c), row, type);
          if (cell == null) {
            insert.setNull(c + 1, JdbcRows.sqlTypes(type).get(0));
          } else {
            insert.setObject(c + 1, database.bound(cell, fields[c]));
          }
        }
        insert.addBatch();
      }
      insert.executeBatch();
    } catch (SQLException e) {
      throw new SqlErrors.UncheckedSqlException(e);
    }
  }
}
