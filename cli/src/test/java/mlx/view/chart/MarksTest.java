package mlx.view.chart;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.Point;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import mlx.chart.Chart;
import mlx.chart.Plot;
import mlx.chart.Plot.Axis;
import mlx.core.Notes;
import org.junit.jupiter.api.Test;

class MarksTest {
  private static final int BLUE = 0x0072b2;
  private static final int ORANGE = 0xe69f00;

  @Test
  void barsHaveAreasInProportionToTheirValues() throws IOException {
    List<Plot.Series> series =
        List.of(new Plot.Series("a", new double[] {1}), new Plot.Series("b", new double[] {-3}));
    Plot bars = new Plot.Bars(List.of("c"), series);
    List<Point> up = pixels(bars, BLUE);
    List<Point> down = pixels(bars, ORANGE);

    assertEquals(3, (double) down.size() / up.size(), 0.05);
    assertTrue(up.get(up.size() - 1).y < down.get(0).y);
  }

  @Test
  void slicesRunClockwiseFromTheTop() throws IOException {
    Plot pie = new Plot.Pie(List.of("a", "b"), new double[] {1, 3});
    List<Point> quarter = pixels(pie, BLUE);
    List<Point> rest = pixels(pie, ORANGE);

    assertEquals(3, (double) rest.size() / quarter.size(), 0.05);
    Point bottom = rest.get(rest.size() - 1);
    assertTrue(quarter.stream().allMatch(p -> p.x >= bottom.x - 30 && p.y < bottom.y * 0.6));
  }

  @Test
  void aLineBreaksAtAMissingValue() {
    double[] x = {0, 1, 2, 3, 4, 5};
    double[] y = {0, 1, Double.NaN, 1, 2, 0};
    Plot.Trace line = new Plot.Trace("", Plot.Mark.LINE, x, y);
    String svg = image(new Plot.Traces(Axis.NUMBERS, Axis.NUMBERS, List.of(line))).svg(null);

    assertEquals(
        List.of("MLMLL"),
        Pattern.compile("stroke=\"#0072b2\".* d=\"(.*)\"")
            .matcher(svg)
            .results()
            .map(path -> path.group(1).replaceAll("[^A-Z]", ""))
            .toList());
  }

  private static ChartImage image(Plot plot) {
    Chart chart = Chart.of(new Chart.Titles("", "", "", ""), plot, List.of());
    return new ChartImage(chart, Notes.discarded());
  }

  /** The pixels of one colour, row by row from the top, short of the legend at the right. */
  private static List<Point> pixels(Plot plot, int rgb) throws IOException {
    BufferedImage png = ImageIO.read(new ByteArrayInputStream(image(plot).png(null)));
    List<Point> found = new ArrayList<>();
    for (int y = 0; y < png.getHeight(); y++) {
      for (int x = 0; x < png.getWidth() * 0.9; x++) {
        if ((png.getRGB(x, y) & 0xffffff) == rgb) {
          found.add(new Point(x, y));
        }
      }
    }
    return found;
  }
}
