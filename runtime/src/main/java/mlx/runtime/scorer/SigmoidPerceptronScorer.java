package mlx.runtime.scorer;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;
import mlx.runtime.feature.Feature;

/**
 * MLlib's multilayer perceptron: sigmoid hidden units and a softmax, in double precision. It is
 * laid out as a {@link PerceptronScorer}, but its inputs are not clipped.
 */
public record SigmoidPerceptronScorer(Design design, List<Integer> layers, List<double[]> weights)
    implements Scorer {
  @Override
  public String objective() {
    return Link.SOFTMAX.objective();
  }

  @Override
  public Compiled compile(List<Feature> features, int width) {
    design.check(features);
    int last = layers.size() - 1;
    Scorer.require(last >= 1 && weights.size() == last && Collections.min(layers) > 0, "layers");
    Scorer.require(layers.get(0) == design.width(features) && layers.get(last) == width, "layers");
    for (int l = 0; l < last; l++) {
      Scorer.require(weights.get(l).length == (layers.get(l) + 1L) * layers.get(l + 1), "weights");
      Scorer.requireFinite(weights.get(l), "weights");
    }
    DesignMatrix expansion = new DesignMatrix(design, features);
    return batch -> {
      SparseMatrix matrix = expansion.of(batch);
      double[] sums = new double[batch.rows() * width];
      for (int r = 0; r < batch.rows(); r++) {
        double[] units = biases(0);
        for (int e = matrix.starts()[r]; e < matrix.starts()[r + 1]; e++) {
          feed(0, matrix.indices()[e], matrix.values()[e], units);
        }
        for (int l = 1; l < last; l++) {
          double[] next = biases(l);
          for (int i = 0; i < units.length; i++) {
            feed(l, i, 1 / (1 + Math.exp(-units[i])), next);
          }
          units = next;
        }
        System.arraycopy(units, 0, sums, r * width, width);
      }
      return Link.SOFTMAX.apply(sums, width);
    };
  }

  private double[] biases(int layer) {
    double[] all = weights.get(layer);
    return Arrays.copyOfRange(all, all.length - layers.get(layer + 1), all.length);
  }

  private void feed(int layer, int input, double value, double[] units) {
    double[] all = weights.get(layer);
    for (int j = 0; j < units.length; j++) {
      units[j] += value * all[input * units.length + j];
    }
  }
}
