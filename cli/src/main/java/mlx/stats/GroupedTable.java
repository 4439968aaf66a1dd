package mlx.stats;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.core.Iterators;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.table.Table;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A table whose rows are divided into groups.
 *
 * @param reads the columns from which {@code key} works out a value of {@code type} for each row;
 *     the key is null for one group
 */
public record GroupedTable(
    Table table,
    List<String> reads,
    DataType type,
    Partitions.@Nullable RemoteFunction<Batch, Column> key) {
  /** Those rows of one batch that belong to a group. */
  public record GroupRows(Group group, Batch batch) {}

  public static GroupedTable whole(Table table) {
    return new GroupedTable(table, List.of(), DataTypes.NullType, null);
  }

  public static GroupedTable by(Table table, String column) {
    return new GroupedTable(
        table, List.of(column), table.schema().apply(column).dataType(), in -> in.column(0));
  }

  /** A group for each combination of the groups of several groupings of one table. */
  public static GroupedTable crossed(List<GroupedTable> each) {
    List<String> reads = each.stream().flatMap(one -> one.reads.stream()).distinct().toList();
    List<Partitions.RemoteFunction<Batch, Column>> keys =
        each.stream().map(one -> Objects.requireNonNull(one.key)).toList();
    List<int[]> inputs =
        each.stream().map(one -> one.reads.stream().mapToInt(reads::indexOf).toArray()).toList();
    List<DataType> types = each.stream().map(GroupedTable::type).toList();
    return new GroupedTable(
        each.get(0).table,
        reads,
        DataTypes.NullType,
        in -> {
          Column[] parts = new Column[keys.size()];
          Arrays.setAll(parts, k -> keys.get(k).apply(in.only(inputs.get(k))));
          return Column.of(
              ColumnType.OTHER,
              in.rows(),
              row ->
                  new Group.Crossed(
                      IntStream.range(0, parts.length)
                          .mapToObj(k -> Group.of(parts[k], row, types.get(k)))
                          .toList()));
        });
  }

  /** One result for each partition of these columns, whose batches come group by group. */
  public <R> Partitions<R> mapPartitions(
      List<String> columns, Partitions.RemoteFunction<Iterator<GroupRows>, R> pass) {
    Partitions.RemoteFunction<Iterator<Batch>, R> grouped = grouped(columns.size(), pass);
    return batches(columns).mapPartitions(part -> List.of(grouped.apply(part)).iterator());
  }

  /** The same results, merged. */
  public <R> R reduce(
      List<String> columns,
      Partitions.RemoteFunction<Iterator<GroupRows>, R> pass,
      BinaryOperator<R> merge) {
    return batches(columns).reduce(grouped(columns.size(), pass), merge);
  }

  private Partitions<Batch> batches(List<String> columns) {
    return table.batches(Stream.concat(columns.stream(), reads.stream()).toList());
  }

  private <R> Partitions.RemoteFunction<Iterator<Batch>, R> grouped(
      int width, Partitions.RemoteFunction<Iterator<GroupRows>, R> pass) {
    Partitions.RemoteFunction<Batch, Column> keys = key;
    DataType keyType = type;
    return part -> pass.apply(Iterators.flatMap(part, batch -> split(batch, width, keys, keyType)));
  }

  private static List<GroupRows> split(
      Batch batch,
      int width,
      Partitions.@Nullable RemoteFunction<Batch, Column> key,
      DataType type) {
    if (key == null) {
      return List.of(new GroupRows(Group.ALL, batch));
    }
    Column keys = key.apply(batch.only(IntStream.range(width, batch.columns().length).toArray()));
    Map<Group, IntStream.Builder> rows = new HashMap<>();
    for (int row = 0; row < batch.rows(); row++) {
      rows.computeIfAbsent(Group.of(keys, row, type), group -> IntStream.builder()).add(row);
    }
    Batch own = batch.only(IntStream.range(0, width).toArray());
    return rows.entrySet().stream()
        .map(each -> new GroupRows(each.getKey(), own.pick(each.getValue().build().toArray())))
        .toList();
  }

  /** The rows of each group. Counting stops soon after {@code limit} groups. */
  public Map<Group, Long> sizes(int limit) {
    if (key == null) {
      return Map.of(Group.ALL, table.count());
    }
    return reduce(
        List.of(),
        part -> {
          Map<Group, Long> sizes = new HashMap<>();
          while (part.hasNext() && sizes.size() <= limit) {
            GroupRows rows = part.next();
            sizes.merge(rows.group, (long) rows.batch.rows(), Long::sum);
          }
          return sizes;
        },
        (sizes, more) -> {
          more.forEach((group, rows) -> sizes.merge(group, rows, Long::sum));
          return sizes;
        });
  }
}
