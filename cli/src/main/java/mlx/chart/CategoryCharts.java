package mlx.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import mlx.chart.Cube.Layer;
import mlx.chart.Cube.Slice;
import mlx.chart.Plot.Series;
import mlx.chart.PlotSpec.Stat;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;

/** Bars, pies and heatmaps: a count, sum or mean for each category. */
final class CategoryCharts {
  /** The most categories whose names can be read along one axis. */
  static final int MAX_CATEGORIES = 60;

  private static final int MAX_SLICES = 10;
  private static final int MAX_CELLS = 200_000;

  private final ChartSource source;
  private final PlotSpec spec;

  CategoryCharts(ChartSource source, PlotSpec spec) {
    this.source = source;
    this.spec = spec;
  }

  Chart bar() {
    List<Field> measures = spec.measures();
    if (spec.x().isEmpty() && measures.stream().noneMatch(f -> f.type() == ColumnType.TEXT)) {
      return barForEachColumn(measures);
    }
    List<Field> categories = spec.x().isEmpty() ? measures : spec.x();
    GroupLevels groupLevels = new GroupLevels(source, spec, categories, List.of());
    Groups facets = groupLevels.facets(spec);
    Groups series = groupLevels.series(spec);
    measures = spec.x().isEmpty() ? List.of() : measures;
    Stat stat = spec.statOf(measures, Stat.MEAN);
    List<Layer> layers =
        layers(groupLevels, categories, measures, stat, facets.size() * series.size());
    Aggregation measure = new Aggregation(source, facets, series, layers, stat);
    boolean several = categories.size() > 1;
    Arrangement arrangement =
        new Arrangement(measure.columns(), facets, series, several || spec.options().panels());
    List<List<Integer>> shown = new ArrayList<>();
    for (int layer = 0; layer < layers.size(); layer++) {
      List<Integer> ranked = several ? List.of(layer) : Groups.upTo(layers.size());
      Groups marks = layers.get(layer).marks();
      shown.add(
          largest(marks, measure, mark -> sum(measure, ranked, facets, series, mark), topBars()));
    }
    List<String> names = names(categories);
    return arrangement.chart(
        source,
        arrangement.titles(
            subject(measure, names), Arrangement.axis(names), several ? "rows" : measure.axis()),
        (name, slice) -> new Series(name, measure.at(slice, shown.get(slice.layer()))),
        (layer, parts) -> new Plot.Bars(layers.get(layer).marks().names(shown.get(layer)), parts));
  }

  private static String subject(Aggregation measure, List<String> categories) {
    return categories.size() > 1
        ? "Values of " + Arrangement.subject(categories)
        : measure.subject() + " by " + categories.get(0);
  }

  private int topBars() {
    return Objects.requireNonNullElse(spec.options().top(), MAX_CATEGORIES);
  }

  /** Without {@code -x}, the columns are the categories. */
  private Chart barForEachColumn(List<Field> measures) {
    GroupLevels groupLevels = new GroupLevels(source, spec, List.of(), List.of());
    Groups facets = groupLevels.facets(spec);
    Groups series = groupLevels.series(spec);
    Stat stat = spec.statOf(measures, Stat.MEAN);
    Aggregation measure =
        new Aggregation(source, facets, series, Layer.of(measures, Groups.whole(), stat), stat);
    List<Integer> shown =
        largest(
            Groups.upTo(measures.size()),
            "columns",
            layer -> sum(measure, List.of(layer), facets, series, 0),
            topBars());
    Arrangement arrangement = new Arrangement(List.of(""), facets, series, false);
    return arrangement.chart(
        source,
        arrangement.titles(measure.subject(), "column", measure.axis()),
        (name, at) ->
            new Series(
                name,
                shown.stream()
                    .mapToDouble(layer -> measure.at(new Slice(layer, at.facet(), at.group()), 0))
                    .toArray()),
        (layer, parts) ->
            new Plot.Bars(shown.stream().map(measure.columns()::get).toList(), parts));
  }

  /** One category's measures, or a count of rows for each of several columns of categories. */
  private List<Layer> layers(
      GroupLevels groupLevels,
      List<Field> categories,
      List<Field> measures,
      Stat stat,
      int slices) {
    if (categories.size() > 1 && !measures.isEmpty()) {
      throw spec.misuse("of values needs one column for -x", "Name one, or leave the values out.");
    }
    int layers = Math.max(categories.size(), measures.size());
    int levels = Math.min(GroupLevels.CAPACITY, MAX_CELLS / Math.max(1, slices * layers));
    List<Groups> marks = new ArrayList<>();
    for (Field field : categories) {
      int limit = groupLevels.isContinuous(field) ? topBars() : levels;
      marks.add(groupLevels.groups(field, Math.max(MAX_CATEGORIES, limit)));
    }
    return categories.size() == 1
        ? Layer.of(measures, marks.get(0), stat)
        : marks.stream().map(groups -> Layer.counting(groups.title(), groups)).toList();
  }

  private static double sum(
      Aggregation measure, List<Integer> layers, Groups facets, Groups series, int mark) {
    double sum = 0;
    for (int layer : layers) {
      for (int facet = 0; facet < facets.size(); facet++) {
        for (int group = 0; group < series.size(); group++) {
          double value = measure.at(new Slice(layer, facet, group), mark);
          sum += Double.isNaN(value) ? 0 : value;
        }
      }
    }
    return sum;
  }

  private List<Integer> largest(
      Groups marks, Aggregation measure, IntToDoubleFunction size, int top) {
    List<Integer> order = new ArrayList<>(marks.order(measure.summarised()));
    if (order.size() > top) {
      order.removeIf(mark -> marks.names().get(mark).equals(Groups.OTHER));
    }
    return largest(order, "values of " + marks.title(), size, top);
  }

  /** The marks in their order; or the largest first, if asked or if they do not all fit. */
  private List<Integer> largest(
      List<Integer> order, String what, IntToDoubleFunction size, int top) {
    if (order.size() <= top && !spec.options().sort()) {
      return order;
    }
    if (order.size() > top) {
      source.note(String.format(Locale.ROOT, "the %d largest of %,d %s", top, order.size(), what));
    }
    record Sized(int mark, double size) {}
    return order.stream()
        .map(mark -> new Sized(mark, size.applyAsDouble(mark)))
        .sorted(Comparator.comparingDouble(sized -> -Math.abs(sized.size())))
        .limit(top)
        .sorted(Comparator.comparingDouble(sized -> -sized.size()))
        .map(Sized::mark)
        .toList();
  }

  Chart pie() {
    if (spec.by() != null && spec.facet() != null) {
      throw spec.misuse("has no series, so --by and --facet both mean panels", "Give one of them.");
    }
    boolean valuesAreY = !spec.x().isEmpty();
    List<Field> categories = valuesAreY ? spec.x() : spec.y();
    List<Field> measures =
        valuesAreY ? spec.measures() : spec.value() == null ? List.of() : List.of(spec.value());
    Stat stat = spec.statOf(measures, Stat.SUM);
    GroupLevels groupLevels = new GroupLevels(source, spec, categories, List.of());
    Groups facets =
        groupLevels.groups(spec.by() != null ? spec.by() : spec.facet(), Arrangement.MAX_FACETS);
    List<Layer> layers = layers(groupLevels, categories, measures, stat, facets.size());
    Aggregation measure = new Aggregation(source, facets, Groups.whole(), layers, stat);
    Arrangement arrangement = new Arrangement(measure.columns(), facets, Groups.whole(), true);
    List<String> names = names(categories);
    Chart.Titles titles = arrangement.titles(subject(measure, names), "", "");
    List<List<Integer>> shown = new ArrayList<>();
    for (int i = 0; i < layers.size(); i++) {
      List<Integer> layer = List.of(i);
      shown.add(
          largest(
              layers.get(i).marks(),
              measure,
              mark -> sum(measure, layer, facets, Groups.whole(), mark),
              Objects.requireNonNullElse(spec.options().top(), MAX_SLICES)));
    }
    return arrangement.chart(
        source,
        new Chart.Titles(titles.main(), "", "", Arrangement.axis(names)),
        (name, at) ->
            slices(layers.get(at.layer()).marks(), shown.get(at.layer()), measure, at, stat),
        (layer, parts) -> parts.get(0));
  }

  /** A pie is a whole, so the slices that are not shown are joined and not dropped. */
  private static Plot slices(
      Groups marks, List<Integer> shown, Aggregation measure, Slice slice, Stat stat) {
    List<String> names = new ArrayList<>(marks.names(shown));
    double[] values = measure.at(slice, shown);
    CellTotal rest = new CellTotal();
    for (int mark = 0; mark < marks.size(); mark++) {
      if (measure.at(slice, mark) < 0) {
        throw MlxException.badData(
            "the " + stat + " for '" + marks.names().get(mark) + "' is negative",
            "A pie shows shares of a whole; use 'mlx plot bar'.");
      }
      if (!shown.contains(mark)) {
        rest.merge(measure.total(slice, mark));
      }
    }
    if (shown.size() < marks.size()) {
      names.add(Groups.OTHER);
      values = Arrays.copyOf(values, names.size());
      values[shown.size()] = rest.get(stat);
    }
    return new Plot.Pie(names, values);
  }

  Chart heatmap() {
    Field across = spec.onlyX();
    boolean rowsAreColumns = spec.y().size() > 1;
    Field down = rowsAreColumns ? null : spec.y().get(0);
    List<Field> measures =
        rowsAreColumns ? spec.measures() : spec.value() == null ? List.of() : List.of(spec.value());
    Stat stat = spec.statOf(measures, Stat.MEAN);
    GroupLevels groupLevels =
        new GroupLevels(
            source, spec, List.of(), down == null ? List.of(across) : List.of(across, down));
    Groups facets = groupLevels.facets(spec);
    Groups columns = groupLevels.groups(across, MAX_CATEGORIES);
    Groups rows = groupLevels.groups(down, MAX_CATEGORIES);
    Aggregation measure =
        new Aggregation(source, facets, rows, Layer.of(measures, columns, stat), stat);
    List<Integer> columnOrder = columns.order(measure.summarised());
    List<Integer> rowOrder =
        rowsAreColumns ? Groups.upTo(measures.size()) : rows.order(measure.summarised());
    List<String> rowNames = rowsAreColumns ? measure.columns() : rows.names(rowOrder);
    Arrangement arrangement = new Arrangement(List.of(""), facets, Groups.whole(), false);
    String subject =
        measure.subject() + " by " + across.name() + (down == null ? "" : " and " + down.name());
    return arrangement.chart(
        source,
        new Chart.Titles(
            arrangement.titles(subject, "", "").main(),
            across.name(),
            down == null ? "column" : down.name(),
            measure.axis()),
        (name, at) ->
            rowOrder.stream()
                .map(i -> new Slice(rowsAreColumns ? i : 0, at.facet(), rowsAreColumns ? 0 : i))
                .map(row -> measure.at(row, columnOrder))
                .toArray(double[][]::new),
        (layer, parts) -> new Plot.Heatmap(columns.names(columnOrder), rowNames, parts.get(0)));
  }

  static List<String> names(List<Field> fields) {
    return fields.stream().map(Field::name).toList();
  }
}
