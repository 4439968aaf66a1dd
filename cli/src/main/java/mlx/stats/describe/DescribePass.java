package mlx.stats.describe;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.LongColumn;
import mlx.runtime.common.Seeds;
import mlx.spark.Hashes;
import mlx.stats.Group;
import mlx.stats.GroupedTable;

/**
 * The pass behind {@code describe}, over batches of the fields and then the row number.
 *
 * @param capacity how many distinct values of a column are counted exactly in each group
 * @param sizes the rows of each group
 * @param keepsHashes whether to return a hash of each row, for counting duplicates
 */
record DescribePass(List<Field> fields, int capacity, Map<Group, Long> sizes, boolean keepsHashes)
    implements Serializable {
  /** The findings of some partitions. */
  record Findings(SortedMap<Group, List<GroupSketch>> groups, List<long[]> hashes)
      implements Serializable {
    Findings plus(Findings other) {
      other.groups.forEach((group, found) -> groups.merge(group, found, GroupSketch::merge));
      hashes.addAll(other.hashes);
      return this;
    }
  }

  List<GroupSketch> empty() {
    return fields.stream().map(field -> new GroupSketch(field, capacity)).toList();
  }

  Findings read(Iterator<GroupedTable.GroupRows> batches) {
    Findings found = new Findings(new TreeMap<>(), new ArrayList<>());
    while (batches.hasNext()) {
      GroupedTable.GroupRows rows = batches.next();
      Batch batch = rows.batch();
      List<GroupSketch> sketches = found.groups.computeIfAbsent(rows.group(), key -> empty());
      long size = sizes.getOrDefault(rows.group(), 0L);
      long[] numbers = ((LongColumn) batch.column(fields.size())).values();
      int[] sampled =
          IntStream.range(0, size > capacity ? batch.rows() : 0)
              .filter(row -> Seeds.uniform(Seeds.DEFAULT, numbers[row]) * size < capacity)
              .toArray();
      long[] hashes = new long[keepsHashes ? batch.rows() : 0];
      Arrays.fill(hashes, Hashes.of(rows.group().value(), 0));
      for (int c = 0; c < sketches.size(); c++) {
        long[] keys = sketches.get(c).add(batch.column(c), numbers, sampled);
        Arrays.setAll(hashes, row -> Seeds.hash(hashes[row], keys[row]));
      }
      if (keepsHashes) {
        found.hashes.add(hashes);
      }
    }
    return found;
  }

  /** A hash of each row, for a table too long to keep them on the driver. */
  List<Batch> hashes(Iterator<GroupedTable.GroupRows> batches) {
    return new DescribePass(fields, 1, Map.of(), true)
        .read(batches).hashes.stream()
            .map(
                each ->
                    new Batch(
                        each.length,
                        new LongColumn[] {
                          new LongColumn(ColumnType.INTEGER, each, new boolean[each.length])
                        }))
            .toList();
  }
}
