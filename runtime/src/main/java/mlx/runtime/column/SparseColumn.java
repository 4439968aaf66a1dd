package mlx.runtime.column;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Sparse vectors, such as word counts.
 *
 * @param sizes each row's number of positions, or -1 for a missing value
 */
public record SparseColumn(int[] sizes, SparseMatrix matrix) implements Column {
  static SparseColumn of(int size, IntFunction<@Nullable Object> cells) {
    int[] sizes = new int[size];
    SparseMatrix.Builder matrix = new SparseMatrix.Builder(0);
    for (int row = 0; row < size; row++) {
      sizes[row] = -1;
      if (cells.apply(row) instanceof SparseVector vector) {
        sizes[row] = vector.size();
        for (int e = 0; e < vector.indices().length; e++) {
          matrix.add(vector.indices()[e], vector.values()[e]);
        }
      }
      matrix.endRow();
    }
    return new SparseColumn(sizes, matrix.build());
  }

  static SparseColumn join(List<Column> columns) {
    List<SparseColumn> parts = columns.stream().map(SparseColumn.class::cast).toList();
    return new SparseColumn(
        parts.stream().flatMapToInt(part -> Arrays.stream(part.sizes)).toArray(),
        SparseMatrix.join(parts.stream().map(SparseColumn::matrix).toList()));
  }

  /** How many entries the row has. */
  public int entries(int row) {
    return matrix.starts()[row + 1] - matrix.starts()[row];
  }

  @Override
  public ColumnType type() {
    return ColumnType.SPARSE;
  }

  @Override
  public int size() {
    return sizes.length;
  }

  @Override
  public boolean isMissing(int row) {
    return sizes[row] < 0;
  }

  @Override
  public @Nullable SparseVector get(int row) {
    int from = matrix.starts()[row];
    int to = matrix.starts()[row + 1];
    return isMissing(row)
        ? null
        : new SparseVector(
            sizes[row],
            Arrays.copyOfRange(matrix.indices(), from, to),
            Arrays.copyOfRange(matrix.values(), from, to));
  }

  @Override
  public SparseColumn pick(int[] rows) {
    return new SparseColumn(
        Arrays.stream(rows).map(row -> sizes[row]).toArray(), matrix.pick(rows));
  }
}
