package mlx.learn.linear;

import java.util.Arrays;

/**
 * Solves with a symmetric matrix that may be singular. As in R, variables are taken in order, and
 * one that the earlier ones already explain is dropped; library factorisations reorder or refuse.
 */
final class Cholesky {
  private static final double REDUNDANT = 1e-11;

  private final int[] kept;
  private final double[][] factor;

  /** Factorises the part of a packed lower triangle that belongs to these variables. */
  Cholesky(double[] triangle, int[] variables) {
    int[] chosen = new int[variables.length];
    double[][] rows = new double[variables.length][];
    int count = 0;
    for (int variable : variables) {
      double[] row = new double[count + 1];
      for (int j = 0; j < count; j++) {
        double entry =
            triangle[LinearLoss.cell(Math.max(variable, chosen[j]), Math.min(variable, chosen[j]))];
        row[j] = (entry - dot(row, rows[j], 0, j)) / rows[j][j];
      }
      double diagonal = triangle[LinearLoss.cell(variable, variable)];
      double rest = diagonal - dot(row, row, 0, count);
      if (rest > REDUNDANT * diagonal) {
        row[count] = Math.sqrt(rest);
        rows[count] = row;
        chosen[count++] = variable;
      }
    }
    kept = Arrays.copyOf(chosen, count);
    factor = rows;
  }

  private static double dot(double[] a, double[] b, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /** The variables that were not dropped. */
  int[] kept() {
    return kept.clone();
  }

  private double[] forward(double[] vector) {
    double[] result = new double[kept.length];
    int first = 0;
    for (int i = 0; i < kept.length; i++) {
      result[i] = (vector[kept[i]] - dot(factor[i], result, first, i)) / factor[i][i];
      first += first == i && result[i] == 0 ? 1 : 0;
    }
    return result;
  }

  /** The inverse times the vector, with 0 for the variables that were dropped. */
  double[] solve(double[] vector) {
    double[] partial = forward(vector);
    double[] result = new double[vector.length];
    for (int i = kept.length - 1; i >= 0; i--) {
      double value = partial[i] / factor[i][i];
      result[kept[i]] = value;
      for (int j = 0; j < i; j++) {
        partial[j] -= value * factor[i][j];
      }
    }
    return result;
  }

  /** The vector times the inverse times the vector: the variance of a sum of estimates. */
  double quadratic(double[] vector) {
    double[] partial = forward(vector);
    return dot(partial, partial, 0, partial.length);
  }
}
