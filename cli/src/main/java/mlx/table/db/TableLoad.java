package mlx.table.db;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.BooleanSpelling;
import mlx.spark.SparkTypes;
import mlx.table.Cells;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.FractionalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Puts a table's rows in a database's table, which is made, emptied or added to. */
final class TableLoad {
  private final Database database;
  private final String place;
  private final Table table;
  private final int[] shown;
  private final List<StructField> fields;

  TableLoad(Database database, String place, Table table, boolean withRow) {
    this.database = database;
    this.place = place;
    this.table = table;
    this.shown = Columns.shown(table.schema(), withRow);
    this.fields = List.of(SparkTypes.only(table.schema(), shown).fields());
  }

  /** Returns the number of rows, and tells {@code created} the quoted name of a table it makes. */
  long into(String name, IfExists ifExists, Consumer<String> created)
      throws SQLException, IOException {
    SqlTable existing = database.find(name).orElse(null);
    if (existing == null) {
      return create(database.quote(database.newTable(name)), false, created);
    } else if (ifExists == IfExists.FAIL) {
      throw MlxException.failure(
          place + ": the table exists already",
          "Give --if-exists replace or --if-exists append, or another name.");
    }
    String quoted = database.quote(existing);
    Map<String, SqlColumn> columns = new LinkedHashMap<>();
    database
        .describe("SELECT * FROM " + quoted)
        .forEach(column -> columns.put(column.name(), column));
    List<SqlColumn> targets = new ArrayList<>();
    for (StructField field : fields) {
      SqlColumn target = Field.match(field.name(), columns.keySet()).map(columns::get).orElse(null);
      if (ifExists == IfExists.APPEND) {
        targets.add(appendable(field, target, columns.keySet()));
      } else if (target != null && database.suits(target, field.dataType())) {
        targets.add(target);
      }
    }
    if (ifExists == IfExists.REPLACE
        && (targets.size() < fields.size() || targets.size() < columns.size())) {
      return create(quoted, true, created);
    }
    Loader rows = database.prepare(converted(targets));
    if (ifExists == IfExists.REPLACE) {
      database.clear(existing);
    }
    return rows.loadInto(target(quoted, targets.stream().map(SqlColumn::name).toList()));
  }

  private long create(String quoted, boolean replacing, Consumer<String> created)
      throws SQLException, IOException {
    if (replacing && !database.undoesDefinitions()) {
      throw MlxException.badData(
          place + ": the table has other columns, and this database could not undo dropping it",
          "Write to a new table, or drop this one first.");
    }
    List<String> names = fields.stream().map(StructField::name).toList();
    StringJoiner declarations = new StringJoiner(", ", " (", ")");
    for (StructField field : fields) {
      declarations.add(database.quote(field.name()) + " " + database.declaration(field));
    }
    Loader rows = database.prepare(table.with(table.source().only(shown, names), table.history()));
    if (replacing) {
      database.execute("DROP TABLE " + quoted);
      database
          .context
          .notes()
          .note(
              place
                  + ": the columns differ, so the table is made anew, without its keys, indexes and grants");
    }
    database.execute("CREATE TABLE " + quoted + declarations);
    created.accept(quoted);
    return rows.loadInto(target(quoted, names));
  }

  /** The database reads text for itself, and text holds anything. Other values must suit. */
  private SqlColumn appendable(StructField field, @Nullable SqlColumn target, Set<String> known) {
    if (target == null) {
      throw MlxException.badData(
          place + ": has no column '" + field.name() + "' to append to",
          "Drop or rename it with mlx recode. " + Words.didYouMean(field.name(), known));
    }
    ColumnType kind = SparkTypes.kind(field.dataType());
    if (kind != ColumnType.TEXT
        && target.kind() != ColumnType.TEXT
        && !database.suits(target, field.dataType())) {
      throw MlxException.badData(
          place
              + ": column '"
              + target.name()
              + "' is "
              + target.declared()
              + ", and cannot hold every "
              + kind,
          "Convert it with mlx recode --cast, or alter the table.");
    }
    return target;
  }

  private String target(String quoted, List<String> columns) throws SQLException {
    StringJoiner target = new StringJoiner(", ", quoted + " (", ")");
    for (String column : columns) {
      target.add(database.quote(column));
    }
    return target.toString();
  }

  /** The rows for existing columns: spelt as in CSV for text, and truths as 0 and 1 for numbers. */
  private Table converted(List<SqlColumn> targets) {
    StructField[] given = fields.toArray(StructField[]::new);
    StructField[] wanted = given.clone();
    BooleanSpelling[] spellings =
        Arrays.stream(shown).mapToObj(table::booleanSpelling).toArray(BooleanSpelling[]::new);
    for (int c = 0; c < wanted.length; c++) {
      SqlColumn target = targets.get(c);
      DataType type = given[c].dataType();
      if (target.kind() == ColumnType.TEXT
          || (type instanceof BooleanType && target.kind() == ColumnType.INTEGER)) {
        wanted[c] = SparkTypes.field(given[c].name(), target.type());
      } else if (target.type() instanceof DecimalType to
          && (type instanceof DecimalType from
              ? from.scale() > to.scale()
              : type instanceof FractionalType)) {
        database
            .context
            .notes()
            .note(
                place
                    + ": column '"
                    + target.name()
                    + "' rounds to "
                    + Words.count(to.scale(), "decimal place"));
      }
    }
    Partitions<Batch> batches =
        table
            .batches(shown)
            .map(
                batch -> {
                  Column[] columns = new Column[wanted.length];
                  Arrays.setAll(
                      columns,
                      c ->
                          convert(
                              batch.column(c),
                              given[c].dataType(),
                              wanted[c].dataType(),
                              spellings[c]));
                  return new Batch(batch.rows(), columns);
                });
    return table.with(
        new Table.Rows(
            new StructType(wanted),
            table.knownCount(),
            columns -> batches.map(batch -> batch.only(columns))),
        table.history());
  }

  private static Column convert(
      Column values, DataType from, DataType to, BooleanSpelling spelling) {
    if (from.equals(to)) {
      return values;
    } else if (from instanceof BooleanType) {
      return values.map(
          SparkTypes.kind(to),
          Reporter.NONE,
          truth -> to instanceof StringType ? spelling.spell((Boolean) truth) : truth);
    }
    return Column.of(ColumnType.TEXT, values.size(), row -> Cells.text(values, row, from));
  }
}
