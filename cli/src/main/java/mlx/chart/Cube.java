package mlx.chart;

import static org.apache.spark.sql.functions.lit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import mlx.runtime.column.Field;
import mlx.spark.RowPartitions;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;

/** A summary of the rows behind every mark of a chart, made in one pass. */
final class Cube<S extends Summary<S>> {
  /** One column's part in a chart: the number that each row adds, and the marks it may add to. */
  record Layer(String name, Groups marks, Column value) {
    static Layer counting(String name, Groups marks) {
      return new Layer(name, marks, lit(1.0));
    }

    /** A layer for each measure, or without any, one that counts rows. */
    static List<Layer> of(List<Field> measures, Groups marks, PlotSpec.Stat stat) {
      return measures.isEmpty()
          ? List.of(counting("", marks))
          : measures.stream()
              .map(field -> new Layer(field.name(), marks, Coordinates.amount(field, stat)))
              .toList();
    }
  }

  /** The rows of one series in one panel. */
  record Slice(int layer, int facet, int group) implements Serializable {}

  /** Makes an empty summary, on any machine. */
  @FunctionalInterface
  interface Empty<S> extends Supplier<S>, Serializable {}

  private static final class Pass<S extends Summary<S>> implements Serializable {
    private final Map<Long, S> cells = new HashMap<>();
    private long drawn;
    private long missing;
  }

  private final Map<Long, S> cells = new HashMap<>();
  private final Empty<S> empty;

  Cube(ChartSource source, Groups facets, Groups series, List<Layer> layers, Empty<S> empty) {
    this.empty = empty;
    List<Column> columns = new ArrayList<>(List.of(facets.key(), series.key()));
    List<Groups.Index> indexes = new ArrayList<>(List.of(facets.index(), series.index()));
    for (Layer layer : layers) {
      columns.add(layer.marks().key());
      columns.add(layer.value());
      indexes.add(layer.marks().index());
    }
    long drawn = 0;
    long missing = 0;
    for (Pass<S> pass :
        RowPartitions.map(
            source.rows().select(columns.toArray(Column[]::new)),
            rows -> summarise(rows, indexes, empty))) {
      pass.cells.forEach((key, summary) -> cells.merge(key, summary, S::merge));
      drawn += pass.drawn;
      missing += pass.missing;
    }
    source.account(drawn, missing, layers.size());
  }

  private static <S extends Summary<S>> Pass<S> summarise(
      Iterator<InternalRow> rows, List<Groups.Index> indexes, Empty<S> empty) {
    Pass<S> pass = new Pass<>();
    while (rows.hasNext()) {
      InternalRow row = rows.next();
      int facet = indexes.get(0).of(row, 0);
      int group = indexes.get(1).of(row, 1);
      for (int layer = 0; layer < indexes.size() - 2; layer++) {
        int mark = indexes.get(2 + layer).of(row, 2 + 2 * layer);
        double value = Coordinates.read(row, 3 + 2 * layer);
        if (mark < 0 || Double.isNaN(value)) {
          pass.missing++;
        } else {
          pass.drawn++;
          pass.cells.computeIfAbsent(key(layer, facet, group, mark), k -> empty.get()).add(value);
        }
      }
    }
    return pass;
  }

  /** Each part has a bound that is far below its factor; odd factors spread the hash codes. */
  private static long key(int layer, int facet, int group, int mark) {
    return ((layer * 1009L + facet) * 1009 + group) * 100_003 + mark;
  }

  /** The summary of one mark, which is empty if no row fell there. */
  S at(Slice slice, int mark) {
    S found = cells.get(key(slice.layer(), slice.facet(), slice.group(), mark));
    return found == null ? empty.get() : found;
  }

  Collection<S> cells() {
    return cells.values();
  }
}
