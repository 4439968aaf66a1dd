package mlx.table.db;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import mlx.core.Iterators;
import mlx.core.Scratch;
import mlx.engine.Engine;
import mlx.engine.OrderedExecutor;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.spark.SparkTypes;
import mlx.table.Cols;
import mlx.table.Names;
import mlx.table.Table;
import mlx.table.parquet.ParquetFile;
import mlx.table.parquet.ParquetOutput;
import mlx.table.parquet.ParquetSource;
import mlx.table.read.Input;
import mlx.table.read.ReadOptions;
import mlx.table.read.Source;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Copies a database's table or query to Parquet in scratch, by one statement. So every pass of a
 * verb sees the same rows, Spark's tasks need no login, and the connection is soon given back.
 */
public final class Snapshot {
  private static final Pattern LAST_SEMICOLON = Pattern.compile(";(\\s|--[^\\n']*+)*+$");
  private static final int PART_ROWS = 1 << 16;
  private static final long PART_BYTES = 8 << 20;

  private final Engine engine;
  private final DatabaseName name;
  private final ReadOptions options;

  /**
   * The rows that were read.
   *
   * @param description the kind of database and the order of the rows, in a few words
   */
  public record Taken(ParquetFile file, String description) {}

  private Snapshot(Engine engine, DatabaseName name, ReadOptions options) {
    this.engine = engine;
    this.name = name;
    this.options = options;
  }

  /** Reads {@code URL#TABLE}, or the options' query from {@code URL}. */
  public static Taken take(Engine engine, String input, ReadOptions options) {
    DatabaseName name = DatabaseName.of(input);
    if (name.table() != null && options.selection().query() != null) {
      throw MlxException.usage(
          name + ": has a table, and there is a query too", "Leave out the #TABLE, or the query.");
    }
    try (Database database = Database.open(engine.context(), name, false)) {
      return new Snapshot(engine, name, options).read(database);
    } catch (SQLException | SqlErrors.UncheckedSqlException e) {
      throw SqlErrors.explain(engine.context(), name.place(), e);
    }
  }

  private Taken read(Database database) throws SQLException {
    String given = options.selection().query();
    SqlTable table = given == null ? table(database) : null;
    String query =
        table != null
            ? "SELECT * FROM " + database.quote(table)
            : LAST_SEMICOLON.matcher(String.valueOf(given)).replaceFirst("");
    if (query.isBlank()) {
      throw MlxException.usage("the query is empty", "Give a SELECT.");
    }
    List<SqlColumn> columns = database.describe(query);
    List<String> names =
        Names.distinct(
            columns.stream().map(SqlColumn::name).toList(), name.place(), engine.notes());
    List<String> order =
        order(columns, names, table == null ? List.of() : database.primaryKey(table));
    String product = database.connection.getMetaData().getDatabaseProductName();
    Cursor cursor =
        database.select(query, table != null, columns, order.stream().map(names::indexOf).toList());

    Map<Integer, LooseColumn> loose = new TreeMap<>();
    List<StructField> fields = new ArrayList<>();
    for (int c = 0; c < columns.size(); c++) {
      SqlColumn column = columns.get(c);
      fields.add(
          SparkTypes.field(names.get(c), column.loose() ? DataTypes.StringType : column.type()));
      if (column.loose()) {
        loose.put(c, new LooseColumn(column, database.storesDatesAsText()));
      }
    }
    if (!names.contains(Field.ROW)) {
      cursor = cursor.numbered();
      fields.add(SparkTypes.field(Field.ROW, DataTypes.LongType));
    }
    Path copy = copy(DataTypes.createStructType(fields), fetch(cursor, loose));
    database.close();
    return new Taken(
        ParquetFile.open(
            new Input(
                name.place(),
                loose.isEmpty() ? copy : settle(copy, fields.toArray(StructField[]::new), loose)),
            engine.notes()),
        product
            + (!order.isEmpty()
                ? ", in order of " + Words.list(order)
                : table != null ? ", in no fixed order, with no primary key or --order-by" : ""));
  }

  private SqlTable table(Database database) throws SQLException {
    String wanted = name.table();
    Optional<SqlTable> found = wanted == null ? Optional.empty() : database.find(wanted);
    if (found.isPresent()) {
      return found.get();
    }
    List<String> known =
        database.tables().stream()
            .sorted(
                Comparator.comparing((SqlTable table) -> !table.visible())
                    .thenComparing(SqlTable::qualified))
            .map(SqlTable::shortName)
            .toList();
    String choice =
        known.isEmpty()
            ? "The database has none."
            : Words.didYouMean(Objects.requireNonNullElse(wanted, ""), known);
    throw wanted == null
        ? MlxException.usage(
            name + ": names no table", "Add #TABLE, or give ingest a --query. " + choice)
        : MlxException.failure(name + ": no such table", choice);
  }

  /** The columns that were asked for, and then the key, or else row numbers that mlx wrote. */
  private List<String> order(List<SqlColumn> columns, List<String> names, List<String> key) {
    Set<String> order = new LinkedHashSet<>();
    String asked = options.selection().orderBy();
    if (asked != null) {
      List<Field> fields =
          IntStream.range(0, names.size())
              .mapToObj(c -> new Field(names.get(c), columns.get(c).kind()))
              .toList();
      Cols.select(asked, fields, name.place()).forEach(field -> order.add(field.name()));
    }
    List<String> stored = columns.stream().map(SqlColumn::name).toList();
    (key.isEmpty() && name.table() != null ? List.of(Field.ROW) : key)
        .stream()
            .filter(stored::contains)
            .forEach(column -> order.add(names.get(stored.indexOf(column))));
    return List.copyOf(order);
  }

  /** Fetches on this thread, while others encode the rows that came before. */
  private Partitions.Scan<Batch> fetch(Cursor cursor, Map<Integer, LooseColumn> loose) {
    return new Partitions.Scan<>() {
      @Override
      public <R> void run(Function<Iterator<Batch>, R> pass, Predicate<R> sink) {
        try (OrderedExecutor<R> encoders = new OrderedExecutor<>(engine.context(), sink)) {
          for (List<Batch> part = part(cursor, loose);
              !part.isEmpty();
              part = part(cursor, loose)) {
            Iterator<Batch> batches = part.iterator();
            encoders.submit(() -> pass.apply(batches));
          }
          encoders.finish();
        } catch (SQLException e) {
          throw new SqlErrors.UncheckedSqlException(e);
        }
      }
    };
  }

  private List<Batch> part(Cursor cursor, Map<Integer, LooseColumn> loose) throws SQLException {
    List<Batch> part = new ArrayList<>();
    for (long rows = 0, bytes = 0; rows < PART_ROWS && bytes < PART_BYTES; ) {
      engine.context().checkCancelled();
      Cursor.Fetched fetched = cursor.next();
      if (fetched == null) {
        break;
      }
      Column[] columns = fetched.batch().columns().clone();
      loose.forEach((c, column) -> columns[c] = column.tally(columns[c]));
      part.add(new Batch(fetched.batch().rows(), columns));
      rows += fetched.batch().rows();
      bytes += fetched.bytes();
    }
    return part;
  }

  /** A second copy, in which the loose columns have their types. */
  private Path settle(Path first, StructField[] spelt, Map<Integer, LooseColumn> loose) {
    StructField[] fields = spelt.clone();
    loose.forEach(
        (c, column) ->
            fields[c] =
                SparkTypes.field(spelt[c].name(), column.settle(name.place(), engine.notes())));
    Source texts = ParquetSource.spilled(engine, first, new StructType(spelt));
    Function<Batch, Batch> convert =
        batch -> {
          Column[] columns = batch.columns().clone();
          loose
              .keySet()
              .forEach(c -> columns[c] = LooseColumn.convert(columns[c], fields[c].dataType()));
          return new Batch(batch.rows(), columns);
        };
    Path second =
        copy(
            new StructType(fields),
            new Partitions.Scan<>() {
              @Override
              public <R> void run(Function<Iterator<Batch>, R> pass, Predicate<R> sink) {
                texts.scan(
                    IntStream.range(0, fields.length).toArray(),
                    batches -> pass.apply(Iterators.map(batches, convert)),
                    sink);
              }
            });
    Scratch.deleteTree(first);
    return second;
  }

  private Path copy(StructType schema, Partitions.Scan<Batch> scan) {
    Partitions<Batch> once =
        new Partitions.Streamed<>(
            scan,
            () -> {
              throw new IllegalStateException("only the driver has the connection");
            },
            true,
            false);
    Path copy = engine.context().scratch().newPath(".parquet");
    try {
      ParquetOutput.write(
          Table.fresh(
              engine, name.place(), new Table.Rows(schema, OptionalLong.empty(), all -> once)),
          null,
          copy);
      return copy;
    } catch (IOException e) {
      throw MlxException.cannotWrite(copy.toString(), e);
    }
  }
}
