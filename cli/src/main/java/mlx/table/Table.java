package mlx.table;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Rows with their history. The rows are in order, partition after partition, so code that shuffles
 * them must sort them again. A table that was read has a {@link Columns#ROW} column and no NaN.
 */
public final class Table {
  private final String name;
  private final Dataset<Row> rows;
  private final History history;

  public Table(String name, Dataset<Row> rows, History history) {
    this.name = name;
    this.rows = rows;
    this.history = history;
  }

  /** A table with no past, such as the result of a query. */
  public static Table fresh(String name, Dataset<Row> rows) {
    return new Table(name, rows, History.start(Reading.typed(Field.of(rows.schema()))));
  }

  /** What to call the table in a message: its file, or "standard input". */
  public String name() {
    return name;
  }

  public Dataset<Row> rows() {
    return rows;
  }

  public History history() {
    return history;
  }

  /** Every column but the row number. */
  public List<Field> fields() {
    return Field.of(rows.schema());
  }

  /** The names of {@link #fields}. */
  public List<String> names() {
    return fields().stream().map(Field::name).toList();
  }

  /** The column of this name, which may be backticked; its absence is bad data. */
  public Field field(String column) {
    if (column.equals(Columns.ROW)) {
      return new Field(column, ColumnType.INTEGER);
    }
    return fields().stream()
        .filter(field -> field.name().equals(column) || Columns.quote(field.name()).equals(column))
        .findFirst()
        .orElseThrow(() -> Columns.missing(column, names(), name));
  }

  /** The columns that a COLS list names, each once, in the order that it names them. */
  public List<Field> select(String cols) {
    return java.util.Arrays.stream(cols.split(",", -1)).map(this::field).distinct().toList();
  }

  /** The number of rows; free where the source knew it. */
  public long count() {
    return rows.count();
  }

  public Table with(Dataset<Row> otherRows, History otherHistory) {
    return new Table(name, otherRows, otherHistory);
  }
}
