package mlx.runtime.column;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import mlx.runtime.common.Seeds;

/**
 * Some rows' features, column by column. Each feature has an entry in both arrays, of which one is
 * empty.
 *
 * @param dense numbers and category codes, with NaN for a missing value
 */
public record Batch(int rows, double[][] dense, SparseMatrix[] sparse) implements Serializable {
  /** The rows of one or more batches, in turn. */
  public static Batch join(List<Batch> parts) {
    int features = parts.get(0).dense.length;
    Batch whole =
        new Batch(
            parts.stream().mapToInt(Batch::rows).sum(),
            new double[features][],
            new SparseMatrix[features]);
    for (int f = 0; f < features; f++) {
      int feature = f;
      whole.dense[f] =
          parts.stream().flatMapToDouble(part -> Arrays.stream(part.dense[feature])).toArray();
      whole.sparse[f] =
          SparseMatrix.join(parts.stream().map(part -> part.sparse[feature]).toList());
    }
    return whole;
  }

  /** These rows, in this order. */
  public Batch pick(int[] picked) {
    Batch result = new Batch(picked.length, dense.clone(), sparse.clone());
    for (int f = 0; f < dense.length; f++) {
      result.rearrange(f, picked);
    }
    return result;
  }

  /** The same rows with the values of some features taken from other rows. */
  public Batch shuffle(List<Integer> features, int[] from) {
    Batch result = new Batch(rows, dense.clone(), sparse.clone());
    features.forEach(f -> result.rearrange(f, from));
    return result;
  }

  private void rearrange(int feature, int[] from) {
    if (sparse[feature].rows() > 0) {
      sparse[feature] = sparse[feature].pick(from);
    } else if (dense[feature].length > 0) {
      dense[feature] = pick(dense[feature], from);
    }
  }

  /** These values, in this order. */
  public static double[] pick(double[] values, int[] picked) {
    double[] result = new double[picked.length];
    for (int i = 0; i < picked.length; i++) {
      result[i] = values[picked[i]];
    }
    return result;
  }

  /** Only these features. */
  public Batch only(int[] features) {
    return new Batch(
        rows,
        Arrays.stream(features).mapToObj(f -> dense[f]).toArray(double[][]::new),
        Arrays.stream(features).mapToObj(f -> sparse[f]).toArray(SparseMatrix[]::new));
  }

  /** A hash of a row's features and its label. Models store it, so it must never change. */
  public long hash(int row, double label) {
    long hash = Double.doubleToLongBits(label);
    for (int f = 0; f < dense.length; f++) {
      if (dense[f].length > 0) {
        hash = Seeds.hash(hash, Double.doubleToLongBits(dense[f][row]));
      } else {
        long words = 0;
        for (int e = sparse[f].starts()[row]; e < sparse[f].starts()[row + 1]; e++) {
          words = 31 * words + sparse[f].indices()[e];
        }
        hash = Seeds.hash(hash, words);
      }
    }
    return hash;
  }
}
