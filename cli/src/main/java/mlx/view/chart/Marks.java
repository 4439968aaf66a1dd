package mlx.view.chart;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.util.Arrays;
import java.util.List;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.XYSeries.XYSeriesRenderStyle;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Collects the lines, points and shapes inside a frame as XChart series, in drawing order. */
final class Marks {
  private static final List<Marker> SHAPES =
      List.of(
          SeriesMarkers.CIRCLE,
          SeriesMarkers.TRIANGLE_UP,
          SeriesMarkers.SQUARE,
          SeriesMarkers.DIAMOND,
          SeriesMarkers.TRIANGLE_DOWN);

  private final Axes frame;
  private final XYChart chart = new XYChart(1, 1);

  Marks(Axes frame, int pointSize) {
    this.frame = frame;
    XYStyler style = chart.getStyler();
    style.setMarkerSize(pointSize);
    style.setPlotContentSize(1);
    style.setAxisTicksVisible(false).setAxisTitlesVisible(false).setPlotGridLinesVisible(false);
    style.setPlotTicksMarksVisible(false).setPlotMargin(0);
    style.setXAxisMin(0.0).setXAxisMax(1.0).setYAxisMin(0.0).setYAxisMax(1.0);
    // With ticks further apart than the chart is wide, XChart works none out.
    style.setXAxisTickMarkSpacingHint(Integer.MAX_VALUE);
    style.setYAxisTickMarkSpacingHint(Integer.MAX_VALUE);
  }

  /** The shape of a series' points, which tells series apart where colour does not. */
  static Marker shape(int series) {
    return SHAPES.get(series % SHAPES.size());
  }

  static BasicStroke solid(double width) {
    return new BasicStroke((float) width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND);
  }

  static BasicStroke dashed() {
    return new BasicStroke(
        1.3f, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND, 1, new float[] {5, 5}, 0);
  }

  void line(double[] x, double[] y, Color colour, BasicStroke stroke) {
    add(x, y, XYSeriesRenderStyle.Line).setLineStyle(stroke).setLineColor(colour);
  }

  void points(double[] x, double[] y, Color colour, Marker shape) {
    add(x, y, XYSeriesRenderStyle.Scatter).setMarker(shape).setMarkerColor(colour);
  }

  void polygon(double[] x, double[] y, Color colour) {
    add(x, y, XYSeriesRenderStyle.PolygonArea).setFillColor(colour);
  }

  private XYSeries add(double[] x, double[] y, XYSeriesRenderStyle style) {
    double[] none = {Double.NaN};
    XYSeries series =
        chart.addSeries(
            Integer.toString(chart.getSeriesMap().size()),
            x.length == 0 ? new double[1] : Arrays.stream(x).map(frame::shareX).toArray(),
            x.length == 0 ? none : Arrays.stream(y).map(frame::shareY).toArray());
    series.setXYSeriesRenderStyle(style).setMarker(SeriesMarkers.NONE);
    series.setLineStyle(SeriesLines.NONE);
    return series;
  }

  void paint(Canvas canvas) {
    if (!chart.getSeriesMap().isEmpty()) {
      paint(chart, canvas, frame.area());
    }
  }

  /** Paints only the data of an XChart chart, to fill the area. */
  static void paint(Chart<?, ?> chart, Canvas canvas, Area area) {
    Color clear = new Color(0, true);
    Styler style = chart.getStyler();
    style.setChartTitleVisible(false).setLegendVisible(false).setPlotBorderVisible(false);
    style.setLegendPosition(Styler.LegendPosition.InsideNE).setChartPadding(0);
    style.setChartBackgroundColor(clear).setPlotBackgroundColor(clear);
    Graphics2D graphics = canvas.graphics();
    AffineTransform before = graphics.getTransform();
    graphics.translate(area.left(), area.top());
    chart.paint(graphics, (int) area.width(), (int) area.height());
    graphics.setTransform(before);
  }
}
