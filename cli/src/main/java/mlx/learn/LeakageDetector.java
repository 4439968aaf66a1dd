package mlx.learn;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import mlx.learn.fit.Permutation;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/**
 * Spots a feature that alone predicts the target almost perfectly, which is usually a leak. In the
 * order of such a feature, neighbouring rows have the same label, whatever the shape of the
 * relation.
 */
final class LeakageDetector {
  private static final int FEWEST_ROWS = 20;
  private static final int MOST_ROWS = 4_000;

  /** The share of the labels' variation that may be left between neighbours. */
  private static final double UNEXPLAINED = 0.04;

  private LeakageDetector() {}

  static boolean explains(double[] values, double[] labels, Outcome outcome) {
    if (values.length < FEWEST_ROWS) {
      return false;
    }
    // Ties are left in a random order, or a table sorted by its target would accuse every feature.
    int[] random =
        Arrays.copyOf(Permutation.shuffled(values.length, 0), Math.min(values.length, MOST_ROWS));
    int[] sorted =
        IntStream.of(random)
            .boxed()
            .sorted(Comparator.comparingDouble(r -> values[r]))
            .mapToInt(r -> r)
            .toArray();
    double byChance = roughness(random, labels, outcome);
    int unavoidable = outcome.width() - 1;
    return byChance > 4 * unavoidable
        && roughness(sorted, labels, outcome) - unavoidable < UNEXPLAINED * byChance;
  }

  private static double roughness(int[] order, double[] labels, Outcome outcome) {
    double sum = 0;
    for (int i = 1; i < order.length; i++) {
      double step = labels[order[i]] - labels[order[i - 1]];
      sum += outcome.task() == Task.REGRESS ? step * step : step == 0 ? 0 : 1;
    }
    return sum;
  }
}
