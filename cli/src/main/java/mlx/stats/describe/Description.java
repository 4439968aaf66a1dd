package mlx.stats.describe;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import mlx.core.Notes;
import mlx.engine.Engine;
import mlx.metric.LabelReader;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.spark.RowPartitions;
import mlx.spark.SparkTypes;
import mlx.stats.ColumnSketch;
import mlx.stats.Group;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A table's columns, summarised in one pass.
 *
 * @param columns column by column, and within each, group by group
 * @param hazards by column name, what about it will hurt a model
 * @param duplicates the rows that repeat an earlier one in all the described columns
 */
public record Description(
    long rows, List<ColumnSummary> columns, Map<String, List<String>> hazards, long duplicates) {
  private static final int MAX_GROUPS = 1_000;

  /** The most distinct values that are held at once, over all columns and groups. */
  private static final long HELD_VALUES = 2_000_000;

  /** Up to this many cells, a table is counted exactly whatever its values. */
  private static final long SMALL_CELLS = 4_000_000;

  private static final long LOCAL_ROWS = 2_000_000;
  private static final int LEAST_CAPACITY = 256;

  /** For long tables, each of whose many partitions sends its counts to the driver. */
  private static final int SPREAD_CAPACITY = 10_000;

  /**
   * Describes some columns.
   *
   * @param by each row's group, or null for one group
   * @param levels the names behind the codes of a column, or an empty list
   */
  public static Description of(
      Engine engine,
      Table table,
      List<Field> fields,
      @Nullable Column by,
      Function<String, List<String>> levels) {
    long rows = table.count();
    return of(table, fields, by, levels, rows <= LOCAL_ROWS && !engine.cluster().isRemote());
  }

  static Description of(
      Table table,
      List<Field> fields,
      @Nullable Column by,
      Function<String, List<String>> levels,
      boolean local) {
    Map<Group, Long> sizes = by == null ? Map.of(Group.ALL, table.count()) : groups(table, by);
    long rows = sizes.values().stream().mapToLong(Long::longValue).sum();
    long share =
        Math.max(LEAST_CAPACITY, HELD_VALUES / Math.max(1, (long) fields.size() * sizes.size()));
    long capacity =
        !local
            ? Math.min(SPREAD_CAPACITY, share)
            : rows * fields.size() <= SMALL_CELLS ? rows : share;
    Dataset<Row> narrow = narrow(table, fields, by);
    DescribePass survey =
        new DescribePass(List.copyOf(fields), narrow.schema(), (int) capacity, sizes, local);
    List<DescribePass.Part> parts = RowPartitions.map(narrow, survey::read);
    SortedMap<Group, List<ColumnSketch>> groups = new TreeMap<>();
    parts.forEach(
        part ->
            part.groups()
                .forEach((group, found) -> groups.merge(group, found, Description::merge)));
    if (groups.isEmpty()) {
      groups.put(Group.ALL, survey.empty());
    }
    List<ColumnSummary> columns = new ArrayList<>();
    for (int c = 0; c < fields.size(); c++) {
      List<String> names = levels.apply(fields.get(c).name());
      for (Map.Entry<Group, List<ColumnSketch>> group : groups.entrySet()) {
        columns.add(ColumnSummary.of(group.getKey(), group.getValue().get(c), names));
      }
    }
    Map<String, List<String>> hazards = new LinkedHashMap<>();
    groups.values().stream()
        .reduce(Description::merge)
        .orElseThrow()
        .forEach(whole -> hazards.put(whole.field.name(), ColumnWarnings.of(whole)));
    return new Description(
        rows, columns, hazards, local ? duplicates(parts) : rows - distinctRows(narrow, survey));
  }

  private static Map<Group, Long> groups(Table table, Column by) {
    Map<Group, Long> sizes = LabelReader.count(table.dataset(), by, MAX_GROUPS);
    if (sizes.size() > MAX_GROUPS) {
      throw MlxException.badData(
          "--by gives more than " + Words.count(MAX_GROUPS, "group"),
          "Group by something coarser, such as a month or a rounded number.");
    }
    return new HashMap<>(sizes);
  }

  private static Dataset<Row> narrow(Table table, List<Field> fields, @Nullable Column by) {
    List<Column> columns = new ArrayList<>();
    columns.add(Columns.col(Field.ROW));
    columns.add(by == null ? functions.lit(null).cast(DataTypes.StringType) : by);
    StructType schema = table.schema();
    for (Field field : fields) {
      Column column = Columns.col(field.name());
      boolean narrower =
          field.type().isNumeric()
              && !schema.apply(field.name()).dataType().equals(SparkTypes.of(field.type()));
      columns.add(narrower ? column.cast(SparkTypes.of(field.type())) : column);
    }
    return table.dataset().select(columns.toArray(Column[]::new));
  }

  private static List<ColumnSketch> merge(List<ColumnSketch> into, List<ColumnSketch> more) {
    for (int c = 0; c < into.size(); c++) {
      into.get(c).add(more.get(c));
    }
    return into;
  }

  private static long duplicates(List<DescribePass.Part> parts) {
    long[] hashes =
        parts.stream().flatMapToLong(part -> LongStream.of(part.hashes())).sorted().toArray();
    return IntStream.range(1, hashes.length).filter(i -> hashes[i] == hashes[i - 1]).count();
  }

  private static long distinctRows(Dataset<Row> narrow, DescribePass survey) {
    return RowPartitions.transform(
            narrow, new StructType().add("hash", DataTypes.LongType), survey::hashes)
        .distinct()
        .count();
  }

  /** Warns of the hazards, one line for all the columns that share one. */
  public void warn(Notes notes, boolean wholeRows) {
    Map<String, List<String>> names = new LinkedHashMap<>();
    hazards.forEach(
        (column, found) ->
            found.forEach(
                hazard -> names.computeIfAbsent(hazard, key -> new ArrayList<>()).add(column)));
    names.forEach(
        (hazard, each) ->
            notes.warn((each.size() > 1 ? "each of " : "") + Words.list(each) + " " + hazard));
    if (wholeRows && duplicates > 0) {
      notes.warn(
          Words.count(duplicates, "duplicate row") + ", which a split may put on both sides");
    }
    List<String> estimated =
        columns.stream()
            .filter(column -> !column.exact())
            .map(column -> column.field().name())
            .distinct()
            .toList();
    if (!estimated.isEmpty()) {
      notes.note(
          "too many values to count, so distinct, quartiles and levels are estimates for "
              + Words.list(estimated));
    }
  }
}
