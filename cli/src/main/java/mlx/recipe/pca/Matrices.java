package mlx.recipe.pca;

import java.util.Arrays;
import java.util.stream.IntStream;
import mlx.runtime.column.DenseRows;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * Arithmetic on tall matrices, held as rows. Every inner loop adds multiples of rows, which the JIT
 * vectorises; commons-math, which does the small eigenproblems, is many times slower at this.
 */
public final class Matrices {
  /** Fixed, so that the number of cores cannot change the order of a sum. */
  private static final int BLOCKS = 8;

  private static final double WELL_CONDITIONED = 1e-9;
  private static final double NEGLIGIBLE = 1e-15;
  private static final int MOST_SWEEPS = 3;

  /** Eigenvalues from the largest, and a matrix with each one's vector as a column. */
  record Spectrum(double[] values, double[][] vectors) {}

  private Matrices() {}

  /** Four at once, which loads and stores the sum a quarter as often. */
  private static void addMultiples(
      double[] sum, double[] factors, double[][] rows, int first, int from) {
    double a = factors[0];
    double b = factors[1];
    double c = factors[2];
    double d = factors[3];
    double[] w = rows[first];
    double[] x = rows[first + 1];
    double[] y = rows[first + 2];
    double[] z = rows[first + 3];
    for (int j = from; j < sum.length; j++) {
      sum[j] += a * w[j] + b * x[j] + c * y[j] + d * z[j];
    }
  }

  static double[][] add(double[][] sum, double[][] other) {
    for (int i = 0; i < sum.length; i++) {
      DenseRows.addMultiple(sum[i], 1, other[i], 0, sum[i].length);
    }
    return sum;
  }

  /** The transpose of {@code left} times {@code right}, which must be symmetric. */
  static double[][] symmetricProduct(double[][] left, double[][] right) {
    double[][] product =
        IntStream.range(0, BLOCKS)
            .parallel()
            .mapToObj(
                block ->
                    upperProduct(
                        left,
                        right,
                        left.length * block / BLOCKS,
                        left.length * (block + 1) / BLOCKS))
            .toList()
            .stream()
            .reduce(Matrices::add)
            .orElseThrow();
    return mirror(product);
  }

  private static double[][] upperProduct(double[][] left, double[][] right, int from, int to) {
    int size = left[0].length;
    double[][] product = new double[size][size];
    double[] factors = new double[4];
    int row = from;
    for (; row + 4 <= to; row += 4) {
      for (int i = 0; i < size; i++) {
        for (int k = 0; k < 4; k++) {
          factors[k] = left[row + k][i];
        }
        addMultiples(product[i], factors, right, row, i);
      }
    }
    for (; row < to; row++) {
      for (int i = 0; i < size; i++) {
        DenseRows.addMultiple(product[i], left[row][i], right[row], i, size);
      }
    }
    return product;
  }

  /** Copies the upper triangle to the lower. */
  static double[][] mirror(double[][] square) {
    for (int i = 0; i < square.length; i++) {
      for (int j = 0; j < i; j++) {
        square[i][j] = square[j][i];
      }
    }
    return square;
  }

  /** Replaces {@code tall} with its product with {@code square}. */
  static void transform(double[][] tall, double[][] square) {
    IntStream.range(0, tall.length)
        .parallel()
        .forEach(
            row -> {
              double[] sum = new double[square.length];
              double[] factors = new double[4];
              int i = 0;
              for (; i + 4 <= square.length; i += 4) {
                System.arraycopy(tall[row], i, factors, 0, 4);
                addMultiples(sum, factors, square, i, 0);
              }
              for (; i < square.length; i++) {
                DenseRows.addMultiple(sum, tall[row][i], square[i], 0, sum.length);
              }
              System.arraycopy(sum, 0, tall[row], 0, sum.length);
            });
  }

  static Spectrum spectrum(double[][] symmetric) {
    EigenDecomposition eigen = new EigenDecomposition(new Array2DRowRealMatrix(symmetric, false));
    return new Spectrum(eigen.getRealEigenvalues(), eigen.getV().getData());
  }

  /**
   * Makes the columns orthonormal and keeps their span, by the eigenvectors of their Gram matrix
   * (Stathopoulos and Wu's SVQB, 2002). Nearly dependent columns take more than one sweep.
   */
  static void orthonormalise(double[][] tall) {
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      Spectrum gram = spectrum(symmetricProduct(tall, tall));
      double[] values = gram.values;
      for (double[] row : gram.vectors) {
        Arrays.setAll(row, j -> row[j] / Math.sqrt(Math.max(values[j], NEGLIGIBLE * values[0])));
      }
      transform(tall, gram.vectors);
      if (values[values.length - 1] > WELL_CONDITIONED * values[0]) {
        return;
      }
    }
  }
}
