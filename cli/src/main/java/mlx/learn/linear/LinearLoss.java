package mlx.learn.linear;

import java.io.Serializable;
import java.util.Iterator;
import mlx.engine.Partitions;
import mlx.learn.fit.Expanded;
import mlx.metric.LossMetrics;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.scorer.Link;
import mlx.stats.Sums;

/**
 * The mean loss of a linear model, with its derivatives: half the squared error, the log loss, or
 * half the deviance of Tweedie's family, which holds Poisson and gamma. The parameters are laid out
 * as {@link mlx.runtime.scorer.LinearScorer#weights}.
 *
 * @param power with the log link, that of the mean to which the variance is proportional
 * @param outputs how many sums each row has
 * @param totalWeight what the sum of the rows' losses is divided by
 */
record LinearLoss(Link link, double power, int columns, int outputs, double totalWeight)
    implements Serializable {
  /**
   * The loss at one point.
   *
   * @param pearson a regression's mean of each squared error over its variance function
   * @param hessian the lower triangle of its expected value, row after row; empty unless it was
   *     asked for
   */
  record Value(double loss, double pearson, double[] gradient, double[] hessian)
      implements Serializable {
    Value plus(Value other) {
      return new Value(
          loss + other.loss,
          pearson + other.pearson,
          Sums.add(gradient, other.gradient),
          Sums.add(hessian, other.hessian));
    }
  }

  int size() {
    return outputs * (columns + 1);
  }

  /** Whether the variance has a factor of its own, which the residuals must tell. */
  boolean hasDispersion() {
    return link == Link.IDENTITY || power > 1;
  }

  /** Whether the best fit may lie at infinity, with a probability or a mean of zero. */
  boolean canRunAway() {
    return link != Link.IDENTITY && power < 2;
  }

  boolean isIntercept(int parameter) {
    return parameter % (columns + 1) == columns;
  }

  /** Where the Hessian has the entry of two parameters, the first no less than the second. */
  static int cell(int row, int column) {
    return row * (row + 1) / 2 + column;
  }

  Value at(Partitions<Expanded> data, double[] parameters, boolean withHessian) {
    return data.reduce(blocks -> sum(blocks, parameters, withHessian), Value::plus);
  }

  private Value sum(Iterator<Expanded> blocks, double[] parameters, boolean withHessian) {
    double loss = 0;
    double pearson = 0;
    double[] gradient = new double[size()];
    double[] hessian = new double[withHessian ? cell(size(), 0) : 0];
    double[] fitted = new double[outputs];
    while (blocks.hasNext()) {
      Expanded block = blocks.next();
      SparseMatrix matrix = block.matrix();
      for (int r = 0; r < matrix.rows(); r++) {
        double weight = block.weights()[r] / totalWeight;
        double label = block.labels()[r];
        for (int k = 0; k < outputs; k++) {
          fitted[k] =
              matrix.dot(r, parameters, k * (columns + 1))
                  + parameters[k * (columns + 1) + columns];
        }
        fitted[0] += block.offsets().length == 0 ? 0 : block.offsets()[r];
        loss += weight * lossOf(fitted, label);
        // The mean's slope in the sum, over the variance; it is 1 for a canonical link.
        double slope = link == Link.LOG ? Math.pow(fitted[0], 1 - power) : 1;
        if (withHessian && hasDispersion()) {
          pearson +=
              weight
                  * (fitted[0] - label)
                  * (fitted[0] - label)
                  * (link == Link.LOG ? slope / fitted[0] : 1);
        }
        for (int k = 0; k < outputs; k++) {
          double error =
              weight * slope * (fitted[k] - (link == Link.SOFTMAX ? (label == k ? 1 : 0) : label));
          matrix.addTo(r, error, gradient, k * (columns + 1));
          gradient[k * (columns + 1) + columns] += error;
          for (int j = 0; withHessian && j <= k; j++) {
            double curvature =
                link == Link.IDENTITY
                    ? 1
                    : link == Link.LOG
                        ? slope * fitted[0]
                        : fitted[k] * ((j == k ? 1 : 0) - fitted[j]);
            addProducts(matrix, r, weight * curvature, hessian, k, j);
          }
        }
      }
    }
    return new Value(loss, pearson, gradient, hessian);
  }

  /** One row's loss. Its sums are replaced by its fitted values. */
  private double lossOf(double[] sums, double label) {
    if (link == Link.IDENTITY) {
      return 0.5 * (sums[0] - label) * (sums[0] - label);
    }
    if (link == Link.LOG) {
      sums[0] = Math.max(Double.MIN_NORMAL, Math.exp(sums[0]));
      return LossMetrics.deviance(label, sums[0], power) / 2;
    }
    if (link == Link.LOGIT) {
      double margin = sums[0];
      double small = Math.exp(-Math.abs(margin));
      sums[0] = (margin >= 0 ? 1 : small) / (1 + small);
      return Math.log(1 + small) + Math.max(margin, 0) - label * margin;
    }
    double largest = sums[0];
    for (double sum : sums) {
      largest = Math.max(largest, sum);
    }
    double own = sums[(int) label] - largest;
    double total = 0;
    for (int k = 0; k < outputs; k++) {
      sums[k] = Math.exp(sums[k] - largest);
      total += sums[k];
    }
    for (int k = 0; k < outputs; k++) {
      sums[k] /= total;
    }
    return Math.log(total) - own;
  }

  /** Adds the products of the row's entries, the intercept's 1 included, for outputs k and j. */
  private void addProducts(
      SparseMatrix matrix, int row, double factor, double[] hessian, int k, int j) {
    int[] indices = matrix.indices();
    double[] values = matrix.values();
    int start = matrix.starts()[row];
    int end = matrix.starts()[row + 1];
    for (int a = start; a <= end; a++) {
      double scaled = a == end ? factor : factor * values[a];
      int base = cell(k * (columns + 1) + (a == end ? columns : indices[a]), j * (columns + 1));
      for (int b = start, last = j == k ? Math.min(a + 1, end) : end; b < last; b++) {
        hessian[base + indices[b]] += scaled * values[b];
      }
      if (j < k || a == end) {
        hessian[base + columns] += scaled;
      }
    }
  }
}
