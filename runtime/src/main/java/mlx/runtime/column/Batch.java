package mlx.runtime.column;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.common.Seeds;

/**
 * Some rows, column by column: how they are held from the reader to the learner and the scorer.
 * Learners and scorers get batches of encoded features, which are all numbers or sparse.
 */
public record Batch(int rows, Column[] columns) implements Serializable {
  /** The usual number of rows: enough to repay each step's overhead, and few enough to cache. */
  public static final int ROWS = 4096;

  private static final int MOST_CELLS = 1 << 20;
  private static final double[] NO_NUMBERS = {};

  /** How many rows a batch of this many columns should have. */
  public static int rowsFor(int columns) {
    return Math.max(16, Math.min(ROWS, MOST_CELLS / Math.max(1, columns)));
  }

  /** The rows of one or more batches, in turn. */
  public static Batch join(List<Batch> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    Column[] joined = new Column[parts.get(0).columns.length];
    Arrays.setAll(joined, c -> Column.join(parts.stream().map(part -> part.columns[c]).toList()));
    return new Batch(parts.stream().mapToInt(Batch::rows).sum(), joined);
  }

  public Column column(int position) {
    return columns[position];
  }

  /** An encoded feature's numbers or codes, with NaN for a missing one; none if it is sparse. */
  public double[] numbers(int feature) {
    return columns[feature] instanceof NumberColumn numbers ? numbers.values() : NO_NUMBERS;
  }

  /** An encoded feature's entries, which have no rows unless it is sparse. */
  public SparseMatrix entries(int feature) {
    return columns[feature] instanceof SparseColumn sparse ? sparse.matrix() : SparseMatrix.NONE;
  }

  /** These rows, in this order. */
  public Batch pick(int[] picked) {
    Column[] result = new Column[columns.length];
    Arrays.setAll(result, c -> columns[c].pick(picked));
    return new Batch(picked.length, result);
  }

  /** The rows from one up to another. */
  public Batch slice(int from, int to) {
    return to - from == rows ? this : pick(IntStream.range(from, to).toArray());
  }

  /** The rows in turn, in batches of at most this many. */
  public List<Batch> slices(int most) {
    return IntStream.iterate(0, from -> from < rows, from -> from + most)
        .mapToObj(from -> slice(from, Math.min(rows, from + most)))
        .toList();
  }

  /** The same rows with the values of some columns taken from other rows. */
  public Batch shuffle(List<Integer> shuffled, int[] from) {
    Column[] result = columns.clone();
    shuffled.forEach(c -> result[c] = columns[c].pick(from));
    return new Batch(rows, result);
  }

  /** The same rows with more columns after their own. */
  public Batch with(List<Column> more) {
    return new Batch(rows, Stream.concat(Stream.of(columns), more.stream()).toArray(Column[]::new));
  }

  /** Only these columns. */
  public Batch only(int[] kept) {
    Column[] result = new Column[kept.length];
    Arrays.setAll(result, c -> columns[kept[c]]);
    return new Batch(rows, result);
  }

  /** A hash of a row's encoded features and its label. Models store it, so it must never change. */
  public long hash(int row, double label) {
    long hash = Double.doubleToLongBits(label);
    for (Column column : columns) {
      long bits = 0;
      if (column instanceof SparseColumn sparse) {
        SparseMatrix words = sparse.matrix();
        for (int e = words.starts()[row]; e < words.starts()[row + 1]; e++) {
          bits = 31 * bits + words.indices()[e];
        }
      } else {
        bits = Double.doubleToLongBits(column.number(row));
      }
      hash = Seeds.hash(hash, bits);
    }
    return hash;
  }
}
