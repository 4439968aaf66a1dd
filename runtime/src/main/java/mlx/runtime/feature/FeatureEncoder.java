package mlx.runtime.feature;

import java.io.Serializable;
import java.util.List;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Finding;
import mlx.runtime.column.LevelIndex;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.Reporter;
import mlx.runtime.column.SparseColumn;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/**
 * Turns a prepared column into what a learner sees: numbers, codes or sparse entries, with NaN for
 * a missing value. Training and scoring both use it, so they cannot see a row apart.
 */
public final class FeatureEncoder implements Serializable {
  private final Feature feature;
  private final List<String> indexed;
  private final LevelIndex levels;

  /**
   * {@code indexed} names the codes of a column that {@code index} made, and is empty otherwise.
   */
  public FeatureEncoder(Feature feature, List<String> indexed) {
    this.feature = feature;
    this.indexed = indexed;
    this.levels = new LevelIndex(feature.levels(), feature.pooled(), false);
  }

  /** The type of what {@link #encode} gives. */
  public ColumnType result() {
    return feature.kind() == Feature.Kind.SPARSE ? ColumnType.SPARSE : ColumnType.NUMBER;
  }

  public Column encode(Column cells, Reporter reporter) {
    if (cells instanceof SparseColumn vectors) {
      return checked(vectors);
    }
    DatePart part = feature.part();
    NumberColumn encoded;
    if (part != null) {
      encoded =
          NumberColumn.compute(
              cells.size(), row -> cells.isMissing(row) ? Double.NaN : part.of(cells.number(row)));
    } else if (feature.kind() == Feature.Kind.CATEGORY) {
      encoded = levels.codes(cells, indexed.isEmpty() ? reporter : naming(cells, reporter));
    } else {
      encoded = numbers(cells);
    }
    if (part == null || part == DatePart.DAYS) {
      reporter.reportMissing(
          encoded, feature.hadMissing() ? Finding.MISSING : Finding.NEWLY_MISSING);
    }
    return encoded;
  }

  /** The column's numbers, of which an infinite one counts as missing. */
  public static NumberColumn numbers(Column cells) {
    double[] values = new double[cells.size()];
    for (int row = 0; row < values.length; row++) {
      double value = cells.number(row);
      values[row] = Double.isFinite(value) ? value + 0.0 : Double.NaN;
    }
    return new NumberColumn(values);
  }

  /** The step has reported what went into its last two codes; the others are named by level. */
  private Reporter naming(Column codes, Reporter reporter) {
    return (row, finding, detail) -> {
      int code = (int) codes.number(row);
      if (code >= 0 && code < indexed.size() - 2) {
        reporter.report(row, finding, Words.quote(indexed.get(code)) + " was not seen in training");
      } else {
        reporter.report(row, Finding.RARE, detail);
      }
    };
  }

  /** The vectors without their zeros, and without what is not finite. */
  private SparseColumn checked(SparseColumn vectors) {
    SparseMatrix given = vectors.matrix();
    SparseMatrix.Builder kept = new SparseMatrix.Builder(given.values().length);
    for (int row = 0; row < given.rows(); row++) {
      for (int e = given.starts()[row], last = -1; e < given.starts()[row + 1]; e++) {
        int index = given.indices()[e];
        if (index <= last || index >= feature.size()) {
          throw MlxException.badData(
              "column '" + feature.column() + "': not a sparse vector of size " + feature.size(),
              "Make it again with the textfeat step of training.");
        }
        last = index;
        if (given.values()[e] != 0 && Double.isFinite(given.values()[e])) {
          kept.add(index, given.values()[e]);
        }
      }
      kept.endRow();
    }
    return new SparseColumn(vectors.sizes(), kept.build());
  }
}
