package mlx.view.chart;

import java.awt.Color;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.function.DoubleFunction;
import mlx.chart.Range;
import mlx.view.chart.Canvas.Anchor;
import mlx.view.chart.Ticks.Tick;

/** A scale of shades. */
record ColourBar(String title, Range range, List<Tick> ticks, DoubleFunction<Color> shades)
    implements ColourKey {
  private static final int LENGTH = 200;

  private List<String> lines() {
    return FontStyle.HEADING.wrap(title, 130, 3);
  }

  @Override
  public ImageSize size() {
    return new ImageSize(
        Math.max(FontStyle.HEADING.widest(lines()), 24 + AxisScale.widest(ticks)), LENGTH + 70);
  }

  @Override
  public void paint(Canvas canvas, Area area) {
    double heading = lines().size() * FontStyle.HEADING.height();
    canvas.text(lines(), area.left(), area.top() + heading / 2, FontStyle.HEADING.at(Anchor.START));
    double top = area.top() + heading + 14;
    for (int at = 0; at < LENGTH; at += 4) {
      Color shade = shades.apply(range.max() - range.span() * at / LENGTH);
      canvas.fill(new Rectangle2D.Double(area.left(), top + at, 18, 5), shade);
    }
    for (Tick tick : ticks) {
      double y = top + (1 - range.share(tick.value())) * LENGTH;
      canvas.text(tick.label(), area.left() + 24, y, FontStyle.LABEL.at(Anchor.START));
    }
  }
}
