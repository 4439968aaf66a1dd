package mlx.table;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Supplier;
import mlx.engine.Engine;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.parse.Reading;
import mlx.runtime.recipe.History;
import mlx.table.read.Reshaped;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * Rows with their history. The rows are in order, partition after partition, so code that shuffles
 * them must sort them again. A table that was read has a {@link Columns#ROW} column and no NaN, and
 * starts no Spark session until {@link #rows} is called.
 */
public final class Table {
  private final String name;
  private final Source source;
  private final History history;
  private final Supplier<History> lateHistory;
  private final List<Field> fields;
  private final Map<String, Field> byName = new HashMap<>();

  public Table(String name, Dataset<Row> rows, History history) {
    this(name, new SparkSource(rows), history);
  }

  public Table(String name, Source source, History history) {
    this(name, source, history, () -> history);
  }

  private Table(String name, Source source, History history, Supplier<History> lateHistory) {
    this.lateHistory = lateHistory;
    this.name = name;
    this.source = source;
    this.history = history;
    this.fields = Field.of(source.schema());
    fields.forEach(field -> byName.putIfAbsent(field.name(), field));
    byName.put(Columns.ROW, new Field(Columns.ROW, ColumnType.INTEGER));
  }

  /** A table with no past, such as the result of a query. */
  public static Table fresh(String name, Dataset<Row> rows) {
    return fresh(name, new SparkSource(rows));
  }

  static Table fresh(String name, Source source) {
    return new Table(name, source, History.start(Reading.typed(Field.of(source.schema()))));
  }

  /** What to call the table in a message: its file, or "standard input". */
  public String name() {
    return name;
  }

  public Dataset<Row> rows() {
    return source.dataset();
  }

  /** The schema of {@link #rows}, which needs no Spark session. */
  public StructType schema() {
    return source.schema();
  }

  public Source source() {
    return source;
  }

  public History history() {
    return history;
  }

  /** Every column but the row number. */
  public List<Field> fields() {
    return fields;
  }

  /** The names of {@link #fields}. */
  public List<String> names() {
    return fields.stream().map(Field::name).toList();
  }

  /** The column of this name, which may be backticked; its absence is bad data. */
  public Field field(String column) {
    Field found = byName.getOrDefault(column, byName.get(Cols.unquote(column)));
    if (found == null) {
      throw Columns.missing(column, names(), name);
    }
    return found;
  }

  /** The columns that a COLS list names, each once, in the order that it names them. */
  public List<Field> select(String cols) {
    return Cols.select(cols, fields, name);
  }

  /** The number of rows; free where the source knew it. */
  public long count() {
    return source.count();
  }

  /** The number of rows, if it is known without a Spark job. */
  public OptionalLong knownCount() {
    return source.knownCount();
  }

  /** The first rows. */
  public Table head(Engine engine, long rows) {
    return rows >= knownCount().orElse(Long.MAX_VALUE)
        ? this
        : new Table(
            name, new HeldSource(engine, schema(), source.take(rows)), history, lateHistory);
  }

  /** Only these columns, and the row number. */
  public Table keep(Engine engine, List<Field> kept) {
    return new Table(name, Reshaped.keeping(engine, source, kept), history);
  }

  public Table with(Dataset<Row> otherRows, History otherHistory) {
    return new Table(name, otherRows, otherHistory);
  }

  public Table with(History otherHistory) {
    return new Table(name, source, otherHistory);
  }

  /** The same table, whose footer gets what {@code late} says once the rows have been written. */
  public Table withLateHistory(Supplier<History> late) {
    return new Table(name, source, history, late);
  }

  public History lateHistory() {
    return lateHistory.get();
  }
}
