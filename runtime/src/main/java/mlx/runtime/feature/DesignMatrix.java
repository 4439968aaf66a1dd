package mlx.runtime.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;

/** Expands batches of encoded features into the matrix of a {@link Design}. */
public final class DesignMatrix implements Serializable {
  /** In place of a column: the reference level, which has none. */
  private static final int NONE = -1;

  /** In place of a column: a value that training never had. */
  private static final int UNSEEN = -2;

  private final List<Design.Term> terms;
  private final int[] starts;

  /** For each factor of each term, the column of a missing value and then of each code. */
  private final int[][][] columnOf;

  public DesignMatrix(Design design, List<Feature> features) {
    terms = design.terms();
    starts = design.starts(features);
    columnOf =
        terms.stream()
            .map(
                term ->
                    term.factors().stream().map(f -> columns(f, features)).toArray(int[][]::new))
            .toArray(int[][][]::new);
  }

  private static int[] columns(Design.Factor factor, List<Feature> features) {
    int[] columns = new int[features.get(factor.feature()).levels().size() + 2];
    Arrays.setAll(
        columns, i -> !factor.shares().isEmpty() && factor.shares().get(i) == 0 ? UNSEEN : NONE);
    for (int c = 0; c < factor.codes().size(); c++) {
      columns[factor.codes().get(c) + 1] = c;
    }
    return columns;
  }

  /** The batch as a matrix, with each row's columns in rising order. */
  public SparseMatrix of(Batch batch) {
    int expected = 0;
    for (Design.Term term : terms) {
      Design.Factor first = term.factors().get(0);
      if (first.use() == Design.Use.ENTRIES && terms.size() == 1) {
        return batch.entries(first.feature());
      }
      expected += Math.max(batch.rows(), batch.entries(first.feature()).values().length);
    }
    SparseMatrix.Builder matrix = new SparseMatrix.Builder(expected);
    for (int row = 0; row < batch.rows(); row++) {
      for (int t = 0; t < columnOf.length; t++) {
        add(t, 0, 0, 1, batch, row, matrix);
      }
      matrix.endRow();
    }
    return matrix.build();
  }

  /** Multiplies a term's factors from {@code from} on into what the earlier ones gave. */
  private void add(
      int t,
      int from,
      int earlier,
      double product,
      Batch batch,
      int row,
      SparseMatrix.Builder matrix) {
    Design.Term term = terms.get(t);
    int column = earlier;
    double value = product;
    for (int f = from; f < columnOf[t].length; f++) {
      Design.Factor factor = term.factors().get(f);
      if (factor.use() == Design.Use.ENTRIES) {
        SparseMatrix entries = batch.entries(factor.feature());
        for (int e = entries.starts()[row]; e < entries.starts()[row + 1]; e++) {
          matrix.add(starts[t] + entries.indices()[e], entries.values()[e]);
        }
        return;
      }
      double cell = batch.numbers(factor.feature())[row];
      boolean missing = Double.isNaN(cell);
      if (factor.use() != Design.Use.LEVELS) {
        value *=
            factor.use() == Design.Use.MISSING ? (missing ? 1 : 0) : missing ? factor.fill() : cell;
        continue;
      }
      int width = factor.codes().size();
      int own = columnOf[t][f][missing ? 0 : (int) cell + 1];
      for (int c = 0; own == UNSEEN && c < width; c++) {
        double share = factor.shares().get(factor.codes().get(c) + 1);
        add(t, f + 1, column * width + c, value * share, batch, row, matrix);
      }
      if (own < 0) {
        return;
      }
      column = column * width + own;
    }
    value = (value - term.centre()) / term.scale();
    if (value != 0) {
      matrix.add(starts[t] + column, value);
    }
  }
}
