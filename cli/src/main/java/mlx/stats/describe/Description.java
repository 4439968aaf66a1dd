package mlx.stats.describe;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import mlx.core.Notes;
import mlx.engine.Engine;
import mlx.engine.MemoryBudget;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Field;
import mlx.runtime.common.Words;
import mlx.spark.Datasets;
import mlx.stats.Group;
import mlx.stats.GroupedTable;
import mlx.table.Table;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * A table's columns, summarised in one pass.
 *
 * @param columns column by column, and within each, group by group
 * @param warnings by column name, what about it will hurt a model
 * @param duplicates the rows that repeat an earlier one in all the described columns
 */
public record Description(
    long rows, List<ColumnSummary> columns, Map<String, List<String>> warnings, long duplicates) {
  private static final int MAX_GROUPS = 1_000;

  /** The most distinct values that are held at once, over all columns and groups. */
  private static final long HELD_VALUES = 2_000_000;

  /** About what a counted value takes, and a row's hash while it is sorted. */
  private static final long VALUE_BYTES = 48;

  private static final int LEAST_CAPACITY = 256;

  /** For long tables, each of whose many partitions sends its counts to the driver. */
  private static final int SPREAD_CAPACITY = 10_000;

  /** Describes some columns. They are counted exactly, whatever their values, if that is small. */
  public static Description of(GroupedTable grouped, List<Field> fields) {
    Table table = grouped.table();
    Map<Group, Long> sizes = grouped.sizes(MAX_GROUPS);
    Group.requireAtMost(MAX_GROUPS, sizes.size());
    long rows = sizes.values().stream().mapToLong(Long::longValue).sum();
    MemoryBudget budget = table.engine().budget();
    boolean local = budget.isSmall(rows * VALUE_BYTES);
    long share =
        Math.max(LEAST_CAPACITY, HELD_VALUES / Math.max(1, (long) fields.size() * sizes.size()));
    long capacity =
        !local
            ? Math.min(SPREAD_CAPACITY, share)
            : budget.isSmall(rows * fields.size() * VALUE_BYTES) ? rows : share;
    List<String> names =
        Stream.concat(fields.stream().map(Field::name), Stream.of(Field.ROW)).toList();
    DescribePass pass = new DescribePass(List.copyOf(fields), (int) capacity, sizes, local);
    DescribePass.Findings found = grouped.reduce(names, pass::read, DescribePass.Findings::plus);
    SortedMap<Group, List<GroupSketch>> groups = found.groups();
    if (groups.isEmpty()) {
      groups.put(Group.ALL, pass.empty());
    }
    List<ColumnSummary> columns = new ArrayList<>();
    for (int c = 0; c < fields.size(); c++) {
      List<String> levels = table.recipe().levels(names.get(c)).orElse(List.of());
      for (Map.Entry<Group, List<GroupSketch>> group : groups.entrySet()) {
        columns.add(ColumnSummary.of(group.getKey(), group.getValue().get(c), levels));
      }
    }
    Map<String, List<String>> warnings = new LinkedHashMap<>();
    for (GroupSketch whole : groups.values().stream().reduce(GroupSketch::merge).orElseThrow()) {
      warnings.put(whole.column().field().name(), ColumnWarnings.of(whole.column(), table));
    }
    long distinct =
        local
            ? distinct(found.hashes())
            : distinct(
                table.engine(),
                rows,
                grouped.mapPartitions(names, pass::hashes).flatMap(all -> all));
    return new Description(rows, columns, warnings, rows - distinct);
  }

  private static long distinct(List<long[]> parts) {
    long[] hashes = parts.stream().flatMapToLong(LongStream::of).sorted().toArray();
    return IntStream.range(0, hashes.length)
        .filter(i -> i == 0 || hashes[i] != hashes[i - 1])
        .count();
  }

  private static long distinct(Engine engine, long rows, Partitions<Batch> hashes) {
    StructType schema = new StructType().add("hash", DataTypes.LongType);
    return Datasets.of(engine.spark(), schema, rows, all -> hashes.rdd(engine)).distinct().count();
  }

  /** Gives the warnings, one line for all the columns that share one. */
  public void warn(Notes notes, boolean wholeRows) {
    Map<String, List<String>> names = new LinkedHashMap<>();
    warnings.forEach(
        (column, found) ->
            found.forEach(
                warning -> names.computeIfAbsent(warning, key -> new ArrayList<>()).add(column)));
    names.forEach(
        (warning, each) ->
            notes.warn((each.size() > 1 ? "each of " : "") + Words.list(each) + " " + warning));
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
