package mlx.chart;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.junit.jupiter.api.Test;

class DistributionTest {
  private static Distribution of(double[] values, int from, int to) {
    Distribution distribution = new Distribution(Distribution.CAPACITY);
    Arrays.stream(values, from, to).forEach(distribution::add);
    return distribution;
  }

  private static double quantile(double[] values, double share) {
    return new Percentile()
        .withEstimationType(Percentile.EstimationType.R_7)
        .evaluate(values, 100 * share);
  }

  @Test
  void quantilesAreExactWhileTheValuesFit() {
    Random random = new Random(1);
    for (int size = 1; size < 60; size++) {
      double[] values = random.ints(size, -9, 9).asDoubleStream().toArray();
      for (double share : new double[] {0.25, 0.5, 0.75}) {
        assertEquals(
            quantile(values, share), of(values, 0, size).frequencies().quantile(share), 1e-12);
      }
    }
  }

  @Test
  void manyValuesStayBoundedAndCloseHoweverTheyAreDivided() {
    Random random = new Random(2);
    for (double centre : new double[] {0, 1.7e9}) {
      double[] values =
          DoubleStream.generate(() -> centre + random.nextGaussian()).limit(100_000).toArray();
      Distribution whole = of(values, 0, values.length);
      Distribution parts =
          of(values, 99_990, 100_000).merge(of(values, 50, 99_990)).merge(of(values, 0, 50));

      assertFalse(whole.exact());
      assertTrue(whole.frequencies().values().length <= Distribution.CAPACITY);
      assertArrayEquals(whole.frequencies().values(), parts.frequencies().values());
      assertArrayEquals(whole.frequencies().counts(), parts.frequencies().counts());
      assertEquals(quantile(values, 0.75), whole.frequencies().quantile(0.75), 0.005);
    }
  }

  @Test
  void theDensityIsThatOfR() {
    Plot.Trace curve = DistributionCharts.density("", of(new double[] {0, 1, 2, 3, 10}, 0, 5));

    // min(d$x) and max(d$y) of d <- density(c(0, 1, 2, 3, 10))
    assertEquals(-2.920754, curve.x()[0], 1e-5);
    assertEquals(0.1936717, Range.of(curve.y()).max(), 1e-4);
  }

  @Test
  void aValueOnARoundEdgeFallsInTheBinThatItStarts() {
    Bins bins = Bins.round(10, new Range(0, 0.95), Unit.NUMBER, false);

    assertEquals("0.3 to 0.4", bins.name(bins.indexOf(0.3)));
    assertEquals("0.7 to 0.8", bins.name(bins.indexOf(0.7)));
  }

  @Test
  void theGreatestWholeNumberHasABinOfItsOwn() {
    assertArrayEquals(
        new double[] {1, 2, 3, 4}, Bins.round(30, new Range(1, 3), Unit.NUMBER, true).edges());
  }
}
