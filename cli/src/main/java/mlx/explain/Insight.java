package mlx.explain;

import mlx.chart.Chart;
import mlx.core.Grid;

/** Something learned from a model's effects, as a small table and as a chart. */
public interface Insight {
  Grid grid();

  Chart chart();
}
