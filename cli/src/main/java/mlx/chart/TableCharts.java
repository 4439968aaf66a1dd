package mlx.chart;

import mlx.table.Table;

/** Reduces a table to a chart in at most two passes, with memory that its size does not affect. */
public final class TableCharts {
  private TableCharts() {}

  /** The chart that the spec asks for. */
  public static Chart of(Table table, PlotSpec spec) {
    ChartSource source = new ChartSource(table);
    return switch (spec.kind()) {
      case BAR -> new CategoryCharts(source, spec).bar();
      case PIE -> new CategoryCharts(source, spec).pie();
      case HEATMAP -> new CategoryCharts(source, spec).heatmap();
      case HIST -> new DistributionCharts(source, spec).histogram();
      case DENSITY -> new DistributionCharts(source, spec).density();
      case BOX -> new DistributionCharts(source, spec).box();
      case LINE -> new PointCharts(source, spec).line();
      case SCATTER -> new PointCharts(source, spec).scatter();
    };
  }
}
