package mlx.testing;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** A second solver for an ensemble's weights, by brute force. */
public final class Simplex {
  private Simplex() {}

  /** Solves for every subset of the members, and keeps the best that has no negative weight. */
  public static double[] leastSquares(List<double[]> members, double[] actual) {
    RealMatrix scores = MatrixUtils.createRealMatrix(members.toArray(double[][]::new)).transpose();
    RealVector target = new ArrayRealVector(actual);
    double[] best = {};
    double least = Double.POSITIVE_INFINITY;
    for (int subset = 1; subset < 1 << members.size(); subset++) {
      int chosen = subset;
      RealVector weights =
          solve(
              scores,
              target,
              IntStream.range(0, members.size()).filter(m -> (chosen >> m & 1) == 1).toArray());
      double error = scores.operate(weights).getDistance(target);
      if (weights.getMinValue() >= 0 && error < least) {
        least = error;
        best = weights.toArray();
      }
    }
    return best;
  }

  /** The first member takes what the others leave of 1. */
  private static RealVector solve(RealMatrix scores, RealVector target, int[] used) {
    RealVector weights = new ArrayRealVector(scores.getColumnDimension());
    weights.setEntry(used[0], 1);
    if (used.length > 1) {
      RealVector first = scores.getColumnVector(used[0]);
      RealMatrix differences =
          MatrixUtils.createRealMatrix(scores.getRowDimension(), used.length - 1);
      for (int i = 1; i < used.length; i++) {
        differences.setColumnVector(i - 1, scores.getColumnVector(used[i]).subtract(first));
      }
      RealVector rest = new QRDecomposition(differences).getSolver().solve(target.subtract(first));
      for (int i = 1; i < used.length; i++) {
        weights.setEntry(used[i], rest.getEntry(i - 1));
        weights.addToEntry(used[0], -rest.getEntry(i - 1));
      }
    }
    return weights;
  }
}
