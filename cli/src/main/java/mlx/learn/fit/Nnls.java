package mlx.learn.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import mlx.spark.MllibInternals;
import mlx.stats.Sums;

/**
 * Finds the weights, none negative and summing to 1, whose blend has the least squared error: of
 * the estimates, or of each class's probability. Only the products of the members' errors are kept.
 */
public final class Nnls implements Serializable {
  private final int members;
  private final double[] products;

  public Nnls(int members) {
    this.members = members;
    products = new double[members * members];
  }

  /**
   * Adds the rows that have a label; {@code scores} has {@code width} for a row, for each member.
   */
  public void add(double[] actual, double[] weights, List<double[]> scores, int width) {
    double[] errors = new double[members];
    for (int i = 0; i < actual.length * width; i++) {
      double label = actual[i / width];
      if (!Double.isNaN(label)) {
        for (int m = 0; m < members; m++) {
          errors[m] = scores.get(m)[i] - (width == 1 ? label : label == i % width ? 1 : 0);
          for (int n = 0; n <= m; n++) {
            products[m * members + n] += weights[i / width] * errors[m] * errors[n];
          }
        }
      }
    }
  }

  public Nnls add(Nnls other) {
    Sums.add(products, other.products);
    return this;
  }

  /**
   * With E the errors, the free non-negative u that minimises |Eu|^2 + (sum(u) - 1)^2 points the
   * same way as the constrained weights, so plain NNLS and a rescaling give them exactly.
   */
  public double[] weights() {
    double scale = Double.MIN_NORMAL;
    for (int m = 0; m < members; m++) {
      scale = Math.max(scale, products[m * members + m]);
    }
    double[] normal = new double[products.length];
    for (int m = 0; m < members; m++) {
      for (int n = 0; n < members; n++) {
        normal[m * members + n] = products[Math.max(m, n) * members + Math.min(m, n)] / scale + 1;
      }
    }
    double[] ones = new double[members];
    Arrays.fill(ones, 1);
    double[] free = MllibInternals.nonNegativeLeastSquares(normal, ones);
    double total = Arrays.stream(free).sum();
    return Arrays.stream(free).map(weight -> weight / total).toArray();
  }
}
