package mlx.chart;

import java.util.List;
import mlx.chart.Cube.Layer;
import mlx.chart.Cube.Slice;
import mlx.chart.PlotSpec.Stat;

/** A count, sum or mean for every mark of a chart, and the words for it. */
final class Aggregation {
  private final Cube<CellTotal> cube;
  private final List<String> columns;
  private final Stat stat;
  private final boolean summarised;

  Aggregation(ChartSource source, Groups facets, Groups series, List<Layer> layers, Stat stat) {
    this.cube = new Cube<>(source, facets, series, layers, CellTotal::new);
    this.columns = layers.stream().map(Layer::name).toList();
    this.stat = stat;
    this.summarised = stat != Stat.COUNT && cube.cells().stream().allMatch(t -> t.count() == 1);
  }

  /** Whether each mark stands for one row, so that its value is simply the table's. */
  boolean summarised() {
    return summarised;
  }

  List<String> columns() {
    return columns;
  }

  CellTotal total(Slice slice, int mark) {
    return cube.at(slice, mark);
  }

  double at(Slice slice, int mark) {
    return cube.at(slice, mark).get(stat);
  }

  double[] at(Slice slice, List<Integer> marks) {
    return marks.stream().mapToDouble(mark -> at(slice, mark)).toArray();
  }

  /** The start of a title, such as "Mean Fare". */
  String subject() {
    String of = columns.size() > 1 ? "of " : "";
    return words(Arrangement.subject(columns), "Rows", "Mean " + of, "Total " + of, "Rows with ");
  }

  String axis() {
    return words(Arrangement.axis(columns), "rows", "mean ", "total ", "rows with ");
  }

  private String words(String what, String rows, String mean, String sum, String count) {
    if (what.isEmpty()) {
      return rows;
    }
    return summarised ? what : (stat == Stat.MEAN ? mean : stat == Stat.SUM ? sum : count) + what;
  }
}
