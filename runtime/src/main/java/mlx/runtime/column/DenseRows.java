package mlx.runtime.column;

import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Matrices that are held as rows, so that every inner loop is one that the JIT vectorises. */
public final class DenseRows {
  private DenseRows() {}

  public static void addMultiple(double[] sum, double factor, double[] row, int from, int to) {
    for (int j = from; j < to; j++) {
      sum[j] += factor * row[j];
    }
  }

  /** The matrix that has these columns. */
  public static double[][] ofColumns(int rows, int columns, IntFunction<double[]> column) {
    double[][] matrix = new double[rows][columns];
    // Eight columns fill a cache line of each row.
    for (int first = 0; first < columns; first += 8) {
      double[][] some =
          IntStream.range(first, Math.min(columns, first + 8))
              .mapToObj(column)
              .toArray(double[][]::new);
      for (int i = 0; i < rows; i++) {
        for (int j = 0; j < some.length; j++) {
          matrix[i][first + j] = some[j][i];
        }
      }
    }
    return matrix;
  }
}
