package mlx.view.chart;

/** What explains a chart's colours, at its right. */
interface ColourKey {
  /** The room it needs, which is none if there is nothing to explain. */
  ImageSize size();

  void paint(Canvas canvas, Area area);
}
