package mlx.stats;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.recipe.Frame;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.recipe.Slot;
import mlx.runtime.text.TermTable;
import org.jspecify.annotations.Nullable;

/**
 * The commonest values of a column, by falling count and then by name.
 *
 * @param rows how many rows hold one of them
 */
public record Levels(List<String> names, long rows, long missing) {
  private static final byte[] NOTHING = {};

  /** Counts all the columns in one pass. */
  public static List<Levels> of(Frame frame, List<Slot> columns, TopKCounter tally) {
    ColumnType[] kinds = columns.stream().map(Slot::kind).toArray(ColumnType[]::new);
    TermTable table = tally.of(frame, columns, counts -> row -> count(row, kinds, counts));
    List<List<String>> names =
        Stream.<List<String>>generate(ArrayList::new).limit(kinds.length).toList();
    long[] rows = new long[kinds.length];
    long[] missing = new long[kinds.length];
    for (int term = 0; term < table.size(); term++) {
      int column = table.group(term);
      if (column < 0) {
        missing[~column] = table.count(term);
      } else {
        names.get(column).add(table.text(term));
        rows[column] += table.count(term);
      }
    }
    return IntStream.range(0, kinds.length)
        .mapToObj(column -> new Levels(names.get(column), rows[column], missing[column]))
        .toList();
  }

  private static void count(@Nullable Object[] row, ColumnType[] kinds, TermTable counts) {
    for (int column = 0; column < kinds.length; column++) {
      Object cell = row[column];
      byte[] name = cell == null ? NOTHING : Values.level(cell, kinds[column]).getBytes();
      counts.increase(counts.intern(cell == null ? ~column : column, name, 0, name.length), 1);
    }
  }

  /** The cell's position among the levels that the table was made of, or -1. */
  public static int find(TermTable levels, Object cell, ColumnType kind) {
    byte[] name = Values.level(cell, kind).getBytes();
    return levels.find(0, name, 0, name.length);
  }
}
