package mlx.runtime.step;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.DenseRows;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.SparseColumn;
import mlx.runtime.column.SparseVector;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/**
 * One row as the variables of a principal component analysis: those that are not zero, with numbers
 * centred and sparse columns left as they are.
 */
public record Observation(int[] variables, double[] values) implements Serializable {

  /** A missing number stands at its mean, and a missing sparse cell is empty. */
  public static Observation of(List<Pca.InputColumn> columns, Batch rows, int row) {
    int room = 0;
    for (Column cells : rows.columns()) {
      room +=
          cells instanceof SparseColumn sparse ? sparse.entries(row) : cells.isMissing(row) ? 0 : 1;
    }
    int[] variables = new int[room];
    double[] values = new double[room];
    int used = 0;
    int offset = 0;
    for (int i = 0; i < columns.size(); i++) {
      Pca.InputColumn column = columns.get(i);
      Object cell = rows.column(i).get(row);
      if (cell instanceof SparseVector sparse) {
        requireFit(sparse.size() == column.width(), column);
        for (int j = 0; j < sparse.indices().length; j++) {
          requireFit(sparse.indices()[j] >= 0 && sparse.indices()[j] < column.width(), column);
          variables[used] = offset + sparse.indices()[j];
          values[used++] = sparse.values()[j];
        }
      } else if (cell != null) {
        variables[used] = offset;
        values[used++] = NumberColumn.toDouble(cell) - Objects.requireNonNull(column.mean());
      }
      offset += column.width();
    }
    return new Observation(variables, values);
  }

  private static void requireFit(boolean fits, Pca.InputColumn column) {
    if (!fits) {
      throw MlxException.badData(
          "column '%s' holds a vector that does not have %s"
              .formatted(column.column(), Words.count(column.width(), "position")),
          "Make all of it with one textfeat step.");
    }
  }

  /**
   * Adds this row times the basis to {@code scores}, in the basis's columns from {@code from} up to
   * {@code to}.
   */
  public void project(double[][] basis, double[] scores, int from, int to) {
    for (int i = 0; i < variables.length; i++) {
      DenseRows.addMultiple(scores, values[i], basis[variables[i]], from, to);
    }
  }

  /** Adds the outer product of this row and {@code scores} to {@code sums}, in the same columns. */
  public void spread(double[] scores, double[][] sums, int from, int to) {
    for (int i = 0; i < variables.length; i++) {
      DenseRows.addMultiple(sums[variables[i]], values[i], scores, from, to);
    }
  }
}
