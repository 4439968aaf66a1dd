package mlx.learn.tree;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mlx.learn.data.TrainingSet;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.TreeScorer;
import mlx.stats.Moments;

/**
 * The columns that a tree library is given: each number and category, and the words that are in
 * enough rows to fill a leaf. Both libraries get floats, as the scorer will see them.
 */
final class TreeColumns implements Serializable {
  /** Beyond this a float loses whole numbers, so a column that is all out there is moved to 0. */
  private static final double FAR = 1 << 20;

  private static final double SPARSE_SHARE = 0.7;

  private final List<Feature> features;
  private final int[] featureSlots;
  private final int[] columnOfSlot;
  private final int[] slots;
  private final int[] owners;
  private final double[] offsets;
  private final boolean[] isSparseFlag;

  /** For each feature, what no row has: -1 for a missing value, and a category's codes. */
  private final int[][] unseen;

  private TreeColumns(TrainingSet data, int minLeaf) {
    features = data.features();
    featureSlots = Feature.slots(features);
    columnOfSlot = new int[featureSlots[features.size()]];
    Arrays.fill(columnOfSlot, -1);
    int[] kept = new int[columnOfSlot.length];
    owners = new int[columnOfSlot.length];
    offsets = new double[features.size()];
    int count = 0;
    for (int f = 0; f < features.size(); f++) {
      boolean sparse = features.get(f).kind() == Feature.Kind.SPARSE;
      for (int entry = 0; entry < features.get(f).size(); entry++) {
        if (!sparse || entry == 0 || data.moments().rowsWithWord(f, entry) >= minLeaf) {
          columnOfSlot[featureSlots[f] + entry] = count;
          owners[count] = f;
          kept[count++] = featureSlots[f] + entry;
        }
      }
      Moments values = data.moments().number(f);
      offsets[f] =
          values.weight() == 0
              ? 0
              : values.min() > FAR ? values.min() : values.max() < -FAR ? values.max() : 0;
    }
    slots = Arrays.copyOf(kept, count);
    isSparseFlag = sparseFlags(data);
    unseen =
        IntStream.range(0, features.size()).mapToObj(f -> unseen(data, f)).toArray(int[][]::new);
  }

  private static int[] unseen(TrainingSet data, int f) {
    Feature feature = data.features().get(f);
    return switch (feature.kind()) {
      case CATEGORY ->
          IntStream.rangeClosed(-1, feature.levels().size())
              .filter(code -> data.moments().rowsAtLevel(f, code) == 0)
              .toArray();
      case NUMBER -> data.moments().number(f).weight() < data.rows() ? new int[0] : new int[] {-1};
      case SPARSE -> new int[0];
    };
  }

  /** The codes that training never had in this column, where -1 is a missing value. */
  int[] unseen(int column) {
    return unseen[owners[column]];
  }

  /**
   * The complete 0/1 features, if their zeros are most of the table, as after one-hot coding. The
   * libraries' work follows the number of entries, so those zeros are left out.
   */
  private static boolean[] sparseFlags(TrainingSet data) {
    boolean[] flags = new boolean[data.features().size()];
    double zeros = 0;
    for (int f = 0; f < flags.length; f++) {
      Moments values = data.moments().number(f);
      flags[f] = values.isFlag() && values.weight() == data.rows();
      zeros += flags[f] ? 1 - values.mean() : 0;
    }
    return zeros > SPARSE_SHARE * flags.length ? flags : new boolean[flags.length];
  }

  static TreeColumns of(TrainingSet data, int minLeaf) {
    return new TreeColumns(data, minLeaf);
  }

  /** The code for a missing category where a library needs one: after that of unseen levels. */
  static int missingCode(Feature category) {
    return category.levels().size() + 1;
  }

  int count() {
    return slots.length;
  }

  /** How many slots all the features take. */
  int allSlots() {
    return columnOfSlot.length;
  }

  int slot(int column) {
    return slots[column];
  }

  Feature feature(int column) {
    return features.get(owners[column]);
  }

  double offset(int column) {
    return offsets[owners[column]];
  }

  /** Whether the column is 0 or 1, and has an entry only where it is 1. */
  boolean isSparseFlag(int column) {
    return isSparseFlag[owners[column]];
  }

  boolean has(Feature.Kind kind) {
    return features.stream().anyMatch(feature -> feature.kind() == kind);
  }

  /**
   * A row's columns in rising order, with NaN for a missing value and no entry for an absent word
   * or a sparse flag's 0.
   */
  record RowEntries(int[] columns, float[] values) {}

  RowEntries row(Batch batch, int row) {
    int most = 0;
    for (int f = 0; f < offsets.length; f++) {
      SparseMatrix words = batch.entries(f);
      most += words.rows() == 0 ? 1 : words.starts()[row + 1] - words.starts()[row];
    }
    int[] columns = new int[most];
    float[] values = new float[most];
    int count = 0;
    for (int f = 0; f < offsets.length; f++) {
      SparseMatrix words = batch.entries(f);
      if (words.rows() == 0) {
        columns[count] = columnOfSlot[featureSlots[f]];
        values[count] = TreeScorer.narrow(batch.numbers(f)[row], offsets[f]);
        count += (isSparseFlag[f] && values[count] != 1) ? 0 : 1;
        continue;
      }
      for (int e = words.starts()[row]; e < words.starts()[row + 1]; e++) {
        columns[count] = columnOfSlot[featureSlots[f] + words.indices()[e]];
        values[count] = TreeScorer.narrow(words.values()[e], 0);
        count += columns[count] >= 0 ? 1 : 0;
      }
    }
    return count == most
        ? new RowEntries(columns, values)
        : new RowEntries(Arrays.copyOf(columns, count), Arrays.copyOf(values, count));
  }
}
