package mlx.chart;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.Field;

/** A summary of the rows behind every mark of a chart, made in one pass. */
final class Cube<S extends Summary<S>> {
  /**
   * One column's part in a chart: the number that each row adds, and the marks it may add to.
   *
   * @param counted whether a row adds 1 for any value, and not the value itself
   */
  record Layer(String name, Groups marks, Field value, boolean counted) {
    static Layer counting(String name, Groups marks) {
      return new Layer(name, marks, Groups.ANY, true);
    }

    /** A layer for each measure, or without any, one that counts rows. */
    static List<Layer> of(List<Field> measures, Groups marks, PlotSpec.Stat stat) {
      boolean counted = stat == PlotSpec.Stat.COUNT;
      if (!counted) {
        measures.forEach(Coordinates::requireAmounts);
      }
      return measures.isEmpty()
          ? List.of(counting("", marks))
          : measures.stream().map(field -> new Layer(field.name(), marks, field, counted)).toList();
    }
  }

  /** The rows of one series in one panel. */
  record Slice(int layer, int facet, int group) implements Serializable {}

  /** Makes an empty summary, on any machine. */
  @FunctionalInterface
  interface Empty<S> extends Supplier<S>, Serializable {}

  private static final class CellSummaries<S extends Summary<S>> implements Serializable {
    private final Map<Long, S> cells = new HashMap<>();
    private long drawn;
    private long missing;

    CellSummaries<S> plus(CellSummaries<S> other) {
      other.cells.forEach((key, summary) -> cells.merge(key, summary, S::merge));
      drawn += other.drawn;
      missing += other.missing;
      return this;
    }
  }

  private final Map<Long, S> cells;
  private final Empty<S> empty;

  Cube(ChartSource source, Groups facets, Groups series, List<Layer> layers, Empty<S> empty) {
    this.empty = empty;
    List<Field> columns = new ArrayList<>(List.of(facets.key(), series.key()));
    List<Groups.Finder> indexes = new ArrayList<>(List.of(facets.index(), series.index()));
    for (Layer layer : layers) {
      columns.addAll(List.of(layer.marks().key(), layer.value()));
      indexes.add(layer.marks().index());
    }
    boolean counted = layers.stream().allMatch(Layer::counted);
    CellSummaries<S> all =
        source
            .batches(columns)
            .reduce(part -> summarise(part, indexes, counted, empty), CellSummaries::plus);
    cells = all.cells;
    source.account(all.drawn, all.missing, layers.size());
  }

  private static <S extends Summary<S>> CellSummaries<S> summarise(
      Iterator<Batch> batches, List<Groups.Finder> indexes, boolean counted, Empty<S> empty) {
    CellSummaries<S> pass = new CellSummaries<>();
    while (batches.hasNext()) {
      Batch batch = batches.next();
      int[] facets = indexes.get(0).of(batch.column(0));
      int[] groups = indexes.get(1).of(batch.column(1));
      for (int layer = 0; layer < indexes.size() - 2; layer++) {
        int[] marks = indexes.get(2 + layer).of(batch.column(2 + 2 * layer));
        Column values = batch.column(3 + 2 * layer);
        for (int row = 0; row < batch.rows(); row++) {
          double value = counted && !values.isMissing(row) ? 1 : Coordinates.position(values, row);
          if (marks[row] < 0 || Double.isNaN(value)) {
            pass.missing++;
          } else {
            pass.drawn++;
            pass.cells
                .computeIfAbsent(key(layer, facets[row], groups[row], marks[row]), k -> empty.get())
                .add(value);
          }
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
