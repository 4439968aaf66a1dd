package mlx.learn.mlp;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.stats.Sums;

/**
 * The mean of the states that shards of rows led to, by their sizes. It adds floats as doubles, so
 * that the order in which shards are merged leaves no trace in the result.
 */
final class AdamMean implements Serializable {
  /** The weights of each layer, then their first moments, and then their second. */
  private List<double[]> sums = List.of();

  private long rows;
  private long steps;

  static AdamMean of(Iterator<Adam> states) {
    AdamMean mean = new AdamMean();
    states.forEachRemaining(
        state -> {
          AdamMean one = new AdamMean();
          one.sums =
              Stream.of(state.scorer().weights(), state.first(), state.second())
                  .flatMap(List::stream)
                  .map(layer -> times(layer, (double) state.rows()))
                  .toList();
          one.rows = state.rows();
          one.steps = state.steps();
          mean.plus(one);
        });
    return mean;
  }

  private static double[] times(float[] values, double factor) {
    double[] products = new double[values.length];
    Arrays.setAll(products, i -> factor * values[i]);
    return products;
  }

  AdamMean plus(AdamMean other) {
    if (sums.isEmpty()) {
      sums = other.sums;
    } else {
      IntStream.range(0, other.sums.size()).forEach(l -> Sums.add(sums.get(l), other.sums.get(l)));
    }
    rows += other.rows;
    steps = Math.max(steps, other.steps);
    return this;
  }

  /** The mean, as a later state of this one. */
  Adam asStateOf(Adam earlier) {
    List<float[]> means = sums.stream().map(this::mean).toList();
    int layers = means.size() / 3;
    return earlier.with(
        List.copyOf(means.subList(0, layers)),
        List.copyOf(means.subList(layers, 2 * layers)),
        List.copyOf(means.subList(2 * layers, 3 * layers)),
        steps,
        rows);
  }

  private float[] mean(double[] sum) {
    float[] mean = new float[sum.length];
    for (int i = 0; i < mean.length; i++) {
      mean[i] = (float) (sum[i] / rows);
    }
    return mean;
  }
}
