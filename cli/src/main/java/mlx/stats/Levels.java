package mlx.stats;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Reporter;
import mlx.runtime.column.TextColumn;
import mlx.runtime.common.Labels;
import mlx.runtime.text.TermTable;

/**
 * The commonest values of a column, by falling count and then by name.
 *
 * @param counts how many rows hold each of them
 */
public record Levels(List<String> names, List<Long> counts, long missing) {
  private static final byte[] NOTHING = {};

  /** Counts each of the {@code columns} columns of the batches, in one pass. */
  public static List<Levels> of(
      Engine engine, Partitions<Batch> batches, int columns, TopKCounter counter) {
    TermTable table = counter.of(engine, batches, counts -> batch -> count(batch, counts));
    List<List<String>> names =
        Stream.<List<String>>generate(ArrayList::new).limit(columns).toList();
    List<List<Long>> rows = Stream.<List<Long>>generate(ArrayList::new).limit(columns).toList();
    long[] missing = new long[columns];
    for (int term = 0; term < table.size(); term++) {
      int column = table.group(term);
      if (column < 0) {
        missing[~column] = table.count(term);
      } else {
        names.get(column).add(table.text(term));
        rows.get(column).add(table.count(term));
      }
    }
    return IntStream.range(0, columns)
        .mapToObj(column -> new Levels(names.get(column), rows.get(column), missing[column]))
        .toList();
  }

  /** All the levels of a column whose sketch is exact. */
  public static Levels of(ColumnSketch column) {
    Map<String, Long> counts = new TreeMap<>();
    column
        .values()
        .entries()
        .forEach(each -> counts.merge(Labels.of(each.cell()), each.rows(), Long::sum));
    List<String> names =
        counts.keySet().stream()
            .sorted(Comparator.comparingLong(name -> -counts.getOrDefault(name, 0L)))
            .toList();
    return new Levels(
        names,
        names.stream().map(name -> counts.getOrDefault(name, 0L)).toList(),
        column.missing());
  }

  /** How many rows hold any of them. */
  public long rows() {
    return counts.stream().mapToLong(Long::longValue).sum();
  }

  private static void count(Batch batch, TermTable counts) {
    for (int c = 0; c < batch.columns().length; c++) {
      Column column = batch.column(c);
      Column labels =
          column instanceof TextColumn
              ? column
              : column.map(ColumnType.TEXT, Reporter.NONE, Labels::of);
      counts.increase(counts.intern(~c, NOTHING, 0, 0), count((TextColumn) labels, c, counts));
    }
  }

  /** Counts the texts in a group of the table, and returns how many were missing. */
  static int count(TextColumn text, int group, TermTable counts) {
    int[] rows = new int[text.entries() + 1];
    for (int code : text.codes()) {
      rows[code + 1]++;
    }
    for (int code = 0; code < text.entries(); code++) {
      if (rows[code + 1] > 0) {
        counts.increase(
            counts.intern(group, text.bytes(), text.starts()[code], text.ends()[code]),
            rows[code + 1]);
      }
    }
    return rows[0];
  }
}
