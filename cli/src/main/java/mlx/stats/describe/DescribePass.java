package mlx.stats.describe;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import mlx.metric.LabelReader;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Seeds;
import mlx.stats.ColumnSketch;
import mlx.stats.Group;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The pass behind {@code describe}, over rows of (row number, group, columns...).
 *
 * @param capacity how many distinct values of a column are counted exactly in each group
 * @param sizes the rows of each group
 * @param keepsHashes whether to return a hash of each row, for counting duplicates
 */
record DescribePass(
    List<Field> fields,
    StructType schema,
    int capacity,
    Map<Group, Long> sizes,
    boolean keepsHashes)
    implements Serializable {
  private static final int GROUP = 1;
  private static final int FIRST_COLUMN = 2;

  /** One partition's findings. */
  record Part(Map<Group, List<ColumnSketch>> groups, long[] hashes) implements Serializable {}

  List<ColumnSketch> empty() {
    return fields.stream().map(field -> new ColumnSketch(field, capacity)).toList();
  }

  Part read(Iterator<InternalRow> rows) {
    DataType[] types =
        Stream.of(schema.fields()).map(StructField::dataType).toArray(DataType[]::new);
    Map<Group, List<ColumnSketch>> groups = new HashMap<>();
    LongStream.Builder hashes = LongStream.builder();
    while (rows.hasNext()) {
      InternalRow row = rows.next();
      Group group = new Group(LabelReader.cell(row, GROUP, types[GROUP]));
      List<ColumnSketch> sketches = groups.computeIfAbsent(group, key -> empty());
      long size = sizes.getOrDefault(group, 0L);
      boolean sampled =
          size > capacity && Seeds.uniform(Seeds.DEFAULT, row.getLong(0)) * size < capacity;
      long hash = Objects.hashCode(group.value());
      for (int c = 0; c < sketches.size(); c++) {
        hash =
            Seeds.hash(
                hash, sketches.get(c).add(row, FIRST_COLUMN + c, types[FIRST_COLUMN + c], sampled));
      }
      if (keepsHashes) {
        hashes.add(hash);
      }
    }
    return new Part(groups, hashes.build().toArray());
  }

  /** A hash of each row's columns, for a table too long to keep them on the driver. */
  Iterator<InternalRow> hashes(Iterator<InternalRow> rows) {
    StructField[] columns = schema.fields();
    return Stream.generate(() -> rows)
        .takeWhile(Iterator::hasNext)
        .map(Iterator::next)
        .<InternalRow>map(
            row -> {
              long hash = Objects.hashCode(LabelReader.cell(row, GROUP, columns[GROUP].dataType()));
              for (int c = FIRST_COLUMN; c < columns.length; c++) {
                ColumnType kind = fields.get(c - FIRST_COLUMN).type();
                hash =
                    Seeds.hash(
                        hash,
                        row.isNullAt(c)
                            ? Long.MIN_VALUE
                            : Keys.of(row, c, kind, columns[c].dataType()));
              }
              return new GenericInternalRow(new Object[] {hash});
            })
        .iterator();
  }
}
