package mlx.runtime.feature;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.scorer.Scorer;

/**
 * How features become the columns of a numeric matrix, for linear models and the perceptron. The
 * columns are those of each term in turn.
 */
public record Design(List<Term> terms) implements Serializable {
  /** What a factor takes from its feature. */
  public enum Use {
    /** The number, or the factor's fill where it is missing. */
    VALUE,
    /** 1 where the number is missing. */
    MISSING,
    /** A 0/1 column for each of the factor's codes. */
    LEVELS,
    /** Each entry of a sparse feature. */
    ENTRIES;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * One feature's part in a term.
   *
   * @param codes the category codes that get a column, where -1 is a missing value
   * @param contrast whether a reference level was left out of them
   */
  public record Factor(int feature, Use use, double fill, List<Integer> codes, boolean contrast)
      implements Serializable {
    public static Factor of(int feature, Use use, double fill) {
      return new Factor(feature, use, fill, List.of(), false);
    }

    public int width(List<Feature> features) {
      return use == Use.LEVELS ? codes.size() : features.get(feature).size();
    }
  }

  /**
   * The product of some factors, less the centre and divided by the scale. It has a column for each
   * combination of their levels, with the last factor changing fastest.
   */
  public record Term(List<Factor> factors, double centre, double scale) implements Serializable {
    public int width(List<Feature> features) {
      return factors.stream()
          .mapToInt(factor -> factor.width(features))
          .reduce(1, Math::multiplyExact);
    }
  }

  /** Where each term's columns start, and then where they end. */
  public int[] starts(List<Feature> features) {
    int[] starts = new int[terms.size() + 1];
    for (int t = 0; t < terms.size(); t++) {
      starts[t + 1] = Math.addExact(starts[t], terms.get(t).width(features));
    }
    return starts;
  }

  /** The number of columns. */
  public int width(List<Feature> features) {
    return starts(features)[terms.size()];
  }

  public void check(List<Feature> features) {
    for (Term term : terms) {
      Scorer.require(!term.factors().isEmpty() && term.scale() > 0, "term");
      for (Factor factor : term.factors()) {
        Feature feature = features.get(factor.feature());
        boolean fits =
            switch (factor.use()) {
              case VALUE, MISSING -> feature.kind() == Feature.Kind.NUMBER;
              case ENTRIES -> feature.kind() == Feature.Kind.SPARSE && term.factors().size() == 1;
              case LEVELS ->
                  feature.kind() == Feature.Kind.CATEGORY
                      && factor.codes().stream()
                          .allMatch(code -> code >= -1 && code <= feature.levels().size());
            };
        Scorer.require(fits, "factor");
      }
    }
  }

  /** The batch as a matrix, with each row's columns in rising order. */
  public SparseMatrix expand(List<Feature> features, Batch batch) {
    int[] starts = starts(features);
    int[][] columns = new int[terms.size()][];
    double[][] values = new double[terms.size()][];
    SparseMatrix[] entries = new SparseMatrix[terms.size()];
    int expected = 0;
    for (int t = 0; t < terms.size(); t++) {
      Factor first = terms.get(t).factors().get(0);
      entries[t] = batch.sparse()[first.feature()];
      columns[t] = new int[first.use() == Use.ENTRIES ? 0 : batch.rows()];
      values[t] = new double[columns[t].length];
      if (first.use() != Use.ENTRIES) {
        multiply(terms.get(t), features, batch, columns[t], values[t]);
      } else if (terms.size() == 1) {
        return entries[t];
      }
      expected += columns[t].length + entries[t].values().length;
    }
    SparseMatrix.Builder matrix = new SparseMatrix.Builder(expected);
    for (int r = 0; r < batch.rows(); r++) {
      for (int t = 0; t < columns.length; t++) {
        if (columns[t].length == 0) {
          for (int e = entries[t].starts()[r]; e < entries[t].starts()[r + 1]; e++) {
            matrix.add(starts[t] + entries[t].indices()[e], entries[t].values()[e]);
          }
        } else if (values[t][r] != 0) {
          matrix.add(starts[t] + columns[t][r], values[t][r]);
        }
      }
      matrix.endRow();
    }
    return matrix.build();
  }

  /** Finds the one column of the term that each row may have a value in, and that value. */
  private static void multiply(
      Term term, List<Feature> features, Batch batch, int[] columns, double[] values) {
    Arrays.fill(values, 1);
    for (Factor factor : term.factors()) {
      double[] cells = batch.dense()[factor.feature()];
      if (factor.use() == Use.LEVELS) {
        int width = factor.codes().size();
        int[] columnOf = new int[features.get(factor.feature()).levels().size() + 2];
        Arrays.fill(columnOf, -1);
        for (int c = 0; c < width; c++) {
          columnOf[factor.codes().get(c) + 1] = c;
        }
        for (int r = 0; r < cells.length; r++) {
          int column = columnOf[Double.isNaN(cells[r]) ? 0 : (int) cells[r] + 1];
          columns[r] = columns[r] * width + column;
          values[r] = column < 0 ? 0 : values[r];
        }
      } else {
        for (int r = 0; r < cells.length; r++) {
          boolean missing = Double.isNaN(cells[r]);
          values[r] *=
              factor.use() == Use.MISSING
                  ? (missing ? 1 : 0)
                  : (missing ? factor.fill() : cells[r]);
        }
      }
    }
    for (int r = 0; r < values.length; r++) {
      values[r] = (values[r] - term.centre()) / term.scale();
    }
  }
}
