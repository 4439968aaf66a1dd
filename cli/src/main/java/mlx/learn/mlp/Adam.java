package mlx.learn.mlp;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import mlx.learn.fit.Expanded;
import mlx.learn.fit.Permutation;
import mlx.runtime.feature.Design;
import mlx.runtime.scorer.PerceptronScorer;

/**
 * A perceptron in training, with the running moments of its gradients (Kingma and Ba, 2015).
 *
 * @param steps how many batches it has learned from
 * @param rows how many rows its last pass had
 */
public record Adam(
    PerceptronScorer scorer,
    List<float[]> first,
    List<float[]> second,
    Schedule plan,
    long steps,
    long rows)
    implements Serializable {
  private static final float FIRST_DECAY = 0.9f;
  private static final float SECOND_DECAY = 0.999f;

  /** Values below this are flushed to zero, since subnormal floats are many times slower. */
  private static final float TINY = 1e-15f;

  /**
   * How to take steps.
   *
   * @param weightScale what brings the rows' mean weight to 1
   */
  public record Schedule(int batch, double rate, double penalty, double weightScale)
      implements Serializable {}

  /** Glorot's uniform start. */
  public static Adam start(Design design, List<Integer> layers, Schedule plan, long seed) {
    Random random = new Random(seed);
    List<float[]> weights = new ArrayList<>();
    for (int l = 1; l < layers.size(); l++) {
      int inputs = layers.get(l - 1);
      float[] layer = new float[(inputs + 1) * layers.get(l)];
      double bound = Math.sqrt(6.0 / (inputs + layers.get(l)));
      for (int i = 0; i < inputs * layers.get(l); i++) {
        layer[i] = (float) ((2 * random.nextDouble() - 1) * bound);
      }
      weights.add(layer);
    }
    return new Adam(
        new PerceptronScorer(design, layers, weights), zeros(weights), zeros(weights), plan, 0, 0);
  }

  private static List<float[]> zeros(List<float[]> like) {
    return like.stream().map(layer -> new float[layer.length]).toList();
  }

  private static List<float[]> copy(List<float[]> layers) {
    return layers.stream().map(float[]::clone).toList();
  }

  Adam with(
      List<float[]> weights,
      List<float[]> otherFirst,
      List<float[]> otherSecond,
      long otherSteps,
      long otherRows) {
    return new Adam(
        new PerceptronScorer(scorer.design(), scorer.layers(), weights),
        otherFirst,
        otherSecond,
        plan,
        otherSteps,
        otherRows);
  }

  /** The state after one pass over the rows, in a random order. */
  Adam afterPass(Expanded shard, long seed) {
    int[] order = Permutation.shuffled(shard.labels().length, seed);
    int batches = (order.length + plan.batch() - 1) / plan.batch();
    Adam next =
        with(copy(scorer.weights()), copy(first), copy(second), steps + batches, order.length);
    Backpropagation errors = new Backpropagation(next.scorer);
    for (int start = 0, step = 1; start < order.length; start += plan.batch(), step++) {
      for (int i = start; i < Math.min(order.length, start + plan.batch()); i++) {
        int row = order[i];
        errors.add(
            shard.matrix(),
            row,
            (int) shard.labels()[row],
            shard.weights()[row] * plan.weightScale() / plan.batch());
      }
      next.descend(errors.gradients(), steps + step);
    }
    return next;
  }

  /** Takes a step, and clears the gradients for the next. */
  private void descend(List<float[]> gradients, long step) {
    float rate =
        (float)
            (plan.rate()
                * Math.sqrt(1 - Math.pow(SECOND_DECAY, (double) step))
                / (1 - Math.pow(FIRST_DECAY, (double) step)));
    for (int l = 0; l < gradients.size(); l++) {
      float[] weights = scorer.weights().get(l);
      float[] gradient = gradients.get(l);
      float[] mean = first.get(l);
      float[] square = second.get(l);
      int biases = weights.length - scorer.layers().get(l + 1);
      for (int i = 0; i < weights.length; i++) {
        float slope = gradient[i] + (i < biases ? (float) plan.penalty() * weights[i] : 0) + TINY;
        mean[i] = FIRST_DECAY * mean[i] + (1 - FIRST_DECAY) * slope;
        square[i] = SECOND_DECAY * square[i] + (1 - SECOND_DECAY) * slope * slope + TINY * TINY;
        weights[i] -= rate * mean[i] / ((float) Math.sqrt(square[i]) + 1e-8f);
      }
      Arrays.fill(gradient, 0);
    }
  }

  boolean isFinite() {
    return scorer.weights().stream()
        .allMatch(
            layer -> IntStream.range(0, layer.length).allMatch(i -> Float.isFinite(layer[i])));
  }
}
