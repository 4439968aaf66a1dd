package mlx.runtime.explain;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import mlx.runtime.feature.Design;
import mlx.runtime.scorer.PerceptronScorer;
import mlx.runtime.scorer.SigmoidPerceptronScorer;

/**
 * Either kind of perceptron, in a form that can be run from its first hidden layer.
 *
 * @param weights laid out as in {@link PerceptronScorer}
 * @param input what the first layer sees of a value of the design
 */
record Network(
    Design design,
    List<Integer> layers,
    List<double[]> weights,
    DoubleUnaryOperator input,
    DoubleUnaryOperator activation) {

  static Network of(PerceptronScorer scorer) {
    return new Network(
        scorer.design(),
        scorer.layers(),
        scorer.weights().stream()
            .map(layer -> IntStream.range(0, layer.length).mapToDouble(i -> layer[i]).toArray())
            .toList(),
        PerceptronScorer::input,
        sum -> Math.max(sum, PerceptronScorer.LEAK * sum));
  }

  static Network of(SigmoidPerceptronScorer scorer) {
    return new Network(
        scorer.design(),
        scorer.layers(),
        scorer.weights(),
        value -> value,
        sum -> 1 / (1 + Math.exp(-sum)));
  }

  /** The sums of a layer before any input is fed to it. */
  double[] biases(int layer) {
    double[] all = weights.get(layer);
    return Arrays.copyOfRange(all, all.length - layers.get(layer + 1), all.length);
  }

  /** Adds what one input gives to the sums of a layer. */
  void feed(int layer, int position, double value, double[] sums) {
    double[] all = weights.get(layer);
    for (int j = 0; j < sums.length; j++) {
      sums[j] += value * all[position * sums.length + j];
    }
  }

  /** The last layer's sums, from the first layer's. */
  double[] finish(double[] first) {
    double[] sums = first;
    for (int layer = 1; layer < weights.size(); layer++) {
      double[] next = biases(layer);
      for (int i = 0; i < sums.length; i++) {
        feed(layer, i, activation.applyAsDouble(sums[i]), next);
      }
      sums = next;
    }
    return sums;
  }
}
