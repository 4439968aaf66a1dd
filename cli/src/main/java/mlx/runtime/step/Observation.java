package mlx.runtime.step;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import mlx.recipe.Values;
import mlx.recipe.pca.Matrices;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.jspecify.annotations.Nullable;

/**
 * One row as the variables of a principal component analysis: those that are not zero, with numbers
 * centred and sparse columns left as they are.
 */
public record Observation(int[] variables, double[] values) implements Serializable {
  /** A missing number stands at its mean, and a missing sparse cell is empty. */
  public static Observation of(List<Pca.Input> columns, @Nullable Object[] row) {
    int room = 0;
    for (Object cell : row) {
      room +=
          cell instanceof InternalRow sparse
              ? sparse.getArray(1).numElements()
              : cell == null ? 0 : 1;
    }
    int[] variables = new int[room];
    double[] values = new double[room];
    int used = 0;
    int offset = 0;
    for (int i = 0; i < row.length; i++) {
      Pca.Input column = columns.get(i);
      if (row[i] instanceof InternalRow sparse) {
        ArrayData indices = sparse.getArray(1);
        ArrayData weights = sparse.getArray(2);
        requireFit(
            sparse.getInt(0) == column.width() && weights.numElements() == indices.numElements(),
            column);
        for (int j = 0; j < indices.numElements(); j++) {
          requireFit(indices.getInt(j) >= 0 && indices.getInt(j) < column.width(), column);
          variables[used] = offset + indices.getInt(j);
          values[used++] = weights.getDouble(j);
        }
      } else if (row[i] != null) {
        variables[used] = offset;
        values[used++] = Values.toDouble(row[i]) - Objects.requireNonNull(column.mean());
      }
      offset += column.width();
    }
    return new Observation(variables, values);
  }

  private static void requireFit(boolean fits, Pca.Input column) {
    if (!fits) {
      throw MlxException.badData(
          "column '"
              + column.column()
              + "' holds a vector that does not have "
              + Words.count(column.width(), "position"),
          "Make all of it with one textfeat step.");
    }
  }

  /**
   * Adds this row times the basis to {@code scores}, in the basis's columns from {@code from} up to
   * {@code to}.
   */
  public void project(double[][] basis, double[] scores, int from, int to) {
    for (int i = 0; i < variables.length; i++) {
      Matrices.addMultiple(scores, values[i], basis[variables[i]], from, to);
    }
  }

  /** Adds the outer product of this row and {@code scores} to {@code sums}, in the same columns. */
  public void spread(double[] scores, double[][] sums, int from, int to) {
    for (int i = 0; i < variables.length; i++) {
      Matrices.addMultiple(sums[variables[i]], values[i], scores, from, to);
    }
  }
}
