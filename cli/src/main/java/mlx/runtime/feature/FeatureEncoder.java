package mlx.runtime.feature;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.common.MlxException;
import mlx.score.CellReader;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;

/** Turns rows into batches. Training and scoring both use it, so they cannot see a row apart. */
public final class FeatureEncoder {
  private final List<Feature> features;
  private final List<CellReader> cells;
  private final List<ToDoubleFunction<InternalRow>> readers;
  private final boolean[] isSparse;
  private final double[][] dense;
  private final SparseMatrix.Builder[] sparse;
  private int rows;
  private long values;

  /** An encoder that reads each feature with the reader at its position. */
  public FeatureEncoder(List<Feature> features, List<CellReader> cells) {
    this.features = features;
    this.cells = cells;
    this.readers =
        IntStream.range(0, features.size())
            .mapToObj(f -> reader(features.get(f), cells.get(f)))
            .toList();
    isSparse = new boolean[features.size()];
    dense = new double[features.size()][0];
    sparse = new SparseMatrix.Builder[features.size()];
    for (int f = 0; f < features.size(); f++) {
      isSparse[f] = features.get(f).kind() == Feature.Kind.SPARSE;
      sparse[f] = new SparseMatrix.Builder(0);
    }
  }

  private static ToDoubleFunction<InternalRow> reader(Feature feature, CellReader cells) {
    DatePart part = feature.part();
    if (part != null) {
      return row -> {
        double days = cells.number(row);
        return Double.isNaN(days) ? days : part.of(days);
      };
    }
    return feature.kind() == Feature.Kind.CATEGORY
        ? new LevelCodes(cells, feature.levels())::of
        : cells::number;
  }

  public void add(InternalRow row) {
    for (int f = 0; f < dense.length; f++) {
      if (isSparse[f]) {
        addSparse(f, row);
      } else {
        if (rows == dense[f].length) {
          dense[f] = Arrays.copyOf(dense[f], 4 * rows + 64);
        }
        dense[f][rows] = readers.get(f).applyAsDouble(row);
      }
    }
    rows++;
    values += dense.length;
  }

  private void addSparse(int f, InternalRow row) {
    CellReader cell = cells.get(f);
    if (!row.isNullAt(cell.ordinal())) {
      InternalRow vector = row.getStruct(cell.ordinal(), 3);
      if (vector.isNullAt(1) || vector.isNullAt(2)) {
        throw notItsVector(f);
      }
      ArrayData indices = vector.getArray(1);
      ArrayData numbers = vector.getArray(2);
      int entries = indices.numElements();
      int size = features.get(f).size();
      if (numbers.numElements() != entries) {
        throw notItsVector(f);
      }
      for (int e = 0, last = -1; e < entries; e++) {
        int index = indices.getInt(e);
        if (index <= last || index >= size) {
          throw notItsVector(f);
        }
        last = index;
        double number = numbers.getDouble(e);
        if (number != 0 && Double.isFinite(number)) {
          sparse[f].add(index, number);
        }
      }
      values += entries;
    }
    sparse[f].endRow();
  }

  private MlxException notItsVector(int f) {
    return MlxException.badData(
        "column '"
            + features.get(f).column()
            + "': not a sparse vector of size "
            + features.get(f).size(),
        "Make it again with the textfeat step of training.");
  }

  public int rows() {
    return rows;
  }

  /** How many values are waiting, as a measure of memory. */
  public long values() {
    return values;
  }

  /** The rows added since the last batch. */
  public Batch take() {
    Batch batch = new Batch(rows, new double[dense.length][], new SparseMatrix[dense.length]);
    for (int f = 0; f < dense.length; f++) {
      batch.dense()[f] = Arrays.copyOf(dense[f], isSparse[f] ? 0 : rows);
      batch.sparse()[f] = isSparse[f] ? sparse[f].build() : SparseMatrix.NONE;
      sparse[f] = new SparseMatrix.Builder(batch.sparse()[f].values().length);
    }
    rows = 0;
    values = 0;
    return batch;
  }
}
