package mlx.view.chart;

import java.util.List;
import mlx.chart.Chart;

/** A chart whose series stand side by side at each of its categories. */
abstract class CategoryPainter implements Painter {
  final Chart chart;
  final Palette palette;
  final CategoryLayout layout;

  CategoryPainter(Chart chart, List<List<String>> categoriesOfPanels, int series) {
    this.chart = chart;
    palette = new Palette(chart.seriesNames());
    layout = new CategoryLayout(categoriesOfPanels, series);
  }

  @Override
  public final Size panelSize() {
    return layout.size();
  }

  @Override
  public final boolean sideways() {
    return layout.sideways();
  }

  @Override
  public final Key key() {
    return Legend.of(chart.titles().legend(), palette);
  }
}
