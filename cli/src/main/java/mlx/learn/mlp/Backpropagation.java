package mlx.learn.mlp;

import java.util.List;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.scorer.Link;
import mlx.runtime.scorer.PerceptronScorer;

/** Sums the gradient of a perceptron's log loss over rows. */
public final class Backpropagation {
  private final PerceptronScorer scorer;
  private final List<float[]> gradients;
  private final float[][] units;
  private final float[][] errors;
  private final float[] spare;
  private final double[] probabilities;

  public Backpropagation(PerceptronScorer scorer) {
    this.scorer = scorer;
    gradients = scorer.weights().stream().map(layer -> new float[layer.length]).toList();
    units = scorer.newUnits();
    errors = scorer.newUnits();
    spare = scorer.newSpare();
    probabilities = new double[units[units.length - 1].length];
  }

  /** The sums so far, laid out as the weights. */
  public List<float[]> gradients() {
    return gradients;
  }

  public void add(SparseMatrix matrix, int row, int label, double weight) {
    scorer.forward(matrix, row, units, spare);
    int last = units.length - 1;
    for (int k = 0; k < probabilities.length; k++) {
      probabilities[k] = units[last][k];
    }
    Link.SOFTMAX.apply(probabilities, probabilities.length);
    for (int k = 0; k < probabilities.length; k++) {
      double error = probabilities[k] - (k == label ? 1 : 0);
      // A tiny error would turn subnormal on its way down, which is many times slower.
      errors[last][k] = Math.abs(error) < 1e-9 ? 0 : (float) (weight * error);
    }
    for (int l = last; l > 0; l--) {
      passBack(l);
    }
    float[] error = errors[0];
    for (int e = matrix.starts()[row]; e < matrix.starts()[row + 1]; e++) {
      addScaled(
          gradients.get(0),
          matrix.indices()[e] * error.length,
          PerceptronScorer.input(matrix.values()[e]),
          error);
    }
    for (int l = 0; l <= last; l++) {
      addScaled(gradients.get(l), gradients.get(l).length - errors[l].length, 1, errors[l]);
    }
  }

  private void passBack(int layer) {
    float[] weights = scorer.weights().get(layer);
    float[] gradient = gradients.get(layer);
    float[] error = errors[layer];
    for (int i = 0; i < units[layer - 1].length; i++) {
      float unit = units[layer - 1][i];
      int offset = i * error.length;
      float blame = dot(weights, offset, error);
      addScaled(gradient, offset, unit, error);
      errors[layer - 1][i] = unit > 0 ? blame : PerceptronScorer.LEAK * blame;
    }
  }

  /** In two sums, so that no addition waits for the one just before. */
  private static float dot(float[] weights, int offset, float[] values) {
    int last = values.length - 1;
    float even = last % 2 == 0 ? weights[offset + last] * values[last] : 0;
    float odd = 0;
    for (int j = 0; j < last; j += 2) {
      even += weights[offset + j] * values[j];
      odd += weights[offset + j + 1] * values[j + 1];
    }
    return even + odd;
  }

  private void addScaled(float[] sums, int offset, float factor, float[] values) {
    System.arraycopy(sums, offset, spare, 0, values.length);
    PerceptronScorer.addScaled(spare, factor, values, values.length);
    System.arraycopy(spare, 0, sums, offset, values.length);
  }
}
