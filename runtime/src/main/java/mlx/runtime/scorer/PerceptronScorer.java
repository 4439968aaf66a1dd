package mlx.runtime.scorer;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;
import mlx.runtime.feature.Feature;

/**
 * A multilayer perceptron, with leaky rectifiers in its hidden layers and a softmax at the end.
 *
 * @param layers the width of each layer, from the design's columns to the classes
 * @param weights for each layer after the first: the weights out of each of its inputs, then its
 *     biases
 */
public record PerceptronScorer(Design design, List<Integer> layers, List<float[]> weights)
    implements Scorer {
  /** The rectifier's slope below zero. With none, a narrow layer can die in its first steps. */
  public static final float LEAK = 0.1f;

  /** Inputs are cut off at this many standard deviations, so that one outlier cannot rule. */
  public static final float INPUT_LIMIT = 6;

  @Override
  public String objective() {
    return Link.SOFTMAX.objective();
  }

  @Override
  public Compiled compile(List<Feature> features, int width) {
    design.check(features);
    int last = layers.size() - 1;
    Scorer.require(last >= 1 && weights.size() == last, "layers");
    Scorer.require(layers.get(0) == design.width(features) && layers.get(last) == width, "layers");
    for (int l = 0; l < last; l++) {
      Scorer.require(weights.get(l).length == (layers.get(l) + 1L) * layers.get(l + 1), "weights");
      float[] layer = weights.get(l);
      Scorer.requireFinite(
          IntStream.range(0, layer.length).mapToDouble(i -> layer[i]).toArray(), "weights");
    }
    DesignMatrix expansion = new DesignMatrix(design, features);
    return batch -> {
      SparseMatrix matrix = expansion.of(batch);
      float[][] units = newUnits();
      float[] spare = newSpare();
      double[] sums = new double[batch.rows() * width];
      for (int r = 0; r < batch.rows(); r++) {
        forward(matrix, r, units, spare);
        for (int k = 0; k < width; k++) {
          sums[r * width + k] = units[last - 1][k];
        }
      }
      return Link.SOFTMAX.apply(sums, width);
    };
  }

  /** Room for the value of each unit after the input layer. */
  public float[][] newUnits() {
    return layers.stream().skip(1).map(float[]::new).toArray(float[][]::new);
  }

  /**
   * Room for any one row of weights. Java 17 vectorises a loop only if its arrays share an index,
   * so a row is copied out before it is used.
   */
  public float[] newSpare() {
    return new float[Collections.max(layers.subList(1, layers.size()))];
  }

  /** An input as the first layer sees it. */
  public static float input(double value) {
    return (float) Math.max(-INPUT_LIMIT, Math.min(INPUT_LIMIT, value));
  }

  /** Works out every unit for one row; the last layer is left before its softmax. */
  public void forward(SparseMatrix matrix, int row, float[][] units, float[] spare) {
    for (int l = 0; l < units.length; l++) {
      float[] layer = weights.get(l);
      float[] out = units[l];
      System.arraycopy(layer, layer.length - out.length, out, 0, out.length);
      if (l == 0) {
        for (int e = matrix.starts()[row]; e < matrix.starts()[row + 1]; e++) {
          System.arraycopy(layer, matrix.indices()[e] * out.length, spare, 0, out.length);
          addScaled(out, input(matrix.values()[e]), spare, out.length);
        }
      } else {
        for (int i = 0; i < units[l - 1].length; i++) {
          System.arraycopy(layer, i * out.length, spare, 0, out.length);
          addScaled(out, units[l - 1][i], spare, out.length);
        }
      }
      for (int j = 0; l < units.length - 1 && j < out.length; j++) {
        out[j] = Math.max(out[j], LEAK * out[j]);
      }
    }
  }

  /** Adds a multiple of the first values to as many sums. */
  public static void addScaled(float[] sums, float factor, float[] values, int count) {
    for (int j = 0; j < count; j++) {
      sums[j] += factor * values[j];
    }
  }
}
