package mlx.runtime.scorer;

import java.util.Arrays;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Feature;

/**
 * Scores with trees, without a branch that depends on the data. A group of rows goes down a tree
 * one level at a time, so the processor overlaps their loads instead of mispredicting each split. A
 * lone row goes down all the trees together, to the same end.
 *
 * <p>Values are held as ints that sort as their floats do, with the least int for a missing one.
 * Adding a node's bias of -1 wraps that round to the greatest, which sends it right.
 */
final class TreeWalker implements Scorer.Compiled {
  private static final int GROUP_BITS = 7;
  private static final int GROUP = 1 << GROUP_BITS;

  /** Up to this many rows, each goes by itself. */
  private static final int FEW = 3;

  private static final int MISSING = Integer.MIN_VALUE;

  // A packed node: its column, its threshold, its left child, its rule.
  private static final int COLUMN = 0;
  private static final int THRESHOLD = 1;
  private static final int LEFT = 2;
  private static final int RULE = 3;
  private static final int STRIDE = 4;

  private final TreeScorer trees;
  private final List<Feature> features;
  private final int width;
  private final int[] featureSlots;
  private final int[] columnOfSlot;
  private final int[] packed;
  private final int[] sets;
  private final int[] depths;

  TreeWalker(TreeScorer trees, List<Feature> features, int width) {
    this.trees = trees;
    this.features = features;
    this.width = width;
    int sums = trees.link().sums(width);
    Scorer.require(trees.link().fits(width) && trees.base().length == sums, "link");
    Scorer.require(trees.offsets().length == trees.slots().length, "offsets");
    Scorer.requireFinite(trees.base(), "base scores");
    Scorer.requireFinite(trees.offsets(), "offsets");
    Scorer.requireFinite(trees.nodes().leaves(), "leaves");
    float[] weights = trees.nodes().weights();
    Scorer.require(
        weights == null || weights.length == trees.nodes().columns().length, "node weights");
    Scorer.require(trees.leafWidth() > 0, "leaf width");
    TreeScorer.OffsetTerm offset = trees.offsetTerm();
    Scorer.require(
        offset == null
            || (sums == 1
                && Double.isFinite(offset.fill())
                && features.get(offset.feature()).kind() == Feature.Kind.NUMBER),
        "offset term");
    featureSlots = Feature.slots(features);
    columnOfSlot = new int[featureSlots[features.size()]];
    Arrays.fill(columnOfSlot, -1);
    for (int c = 0; c < trees.slots().length; c++) {
      columnOfSlot[trees.slots()[c]] = c;
    }
    // Numeric nodes read the first entry, which is empty.
    sets = new int[trees.nodes().sets().length + 1];
    System.arraycopy(trees.nodes().sets(), 0, sets, 1, sets.length - 1);
    int count = trees.nodes().columns().length;
    packed = new int[count * STRIDE];
    depths = new int[trees.roots().length];
    int[] levels = new int[count];
    for (int t = 0; t < depths.length; t++) {
      int end = t + 1 < depths.length ? trees.roots()[t + 1] : count;
      int output = trees.outputs()[t];
      Scorer.require(
          trees.roots()[t] < end && output >= 0 && trees.leafWidth() <= sums - output, "tree");
      for (int node = trees.roots()[t]; node < end; node++) {
        if (pack(node, end)) {
          int left = trees.nodes().next()[node];
          levels[left] = levels[node] + 1;
          levels[left + 1] = levels[node] + 1;
          depths[t] = Math.max(depths[t], levels[left]);
        }
      }
    }
  }

  /** Checks and packs a node, and says whether it has children. A leaf leads to itself. */
  private boolean pack(int node, int end) {
    TreeScorer.Nodes nodes = trees.nodes();
    int at = node * STRIDE;
    int next = nodes.next()[node];
    packed[at + THRESHOLD] = Integer.MAX_VALUE;
    if (nodes.columns()[node] == TreeScorer.LEAF) {
      Scorer.require(next >= 0 && trees.leafWidth() <= nodes.leaves().length - next, "leaf");
      packed[at + LEFT] = at;
      return false;
    }
    Scorer.require(next > node && next < end - 1, "child");
    packed[at + COLUMN] = nodes.columns()[node];
    packed[at + LEFT] = next * STRIDE;
    int found = Arrays.binarySearch(featureSlots, trees.slots()[nodes.columns()[node]]);
    Feature feature = features.get(found >= 0 ? found : -found - 2);
    int rule = nodes.rules()[node];
    if (feature.kind() == Feature.Kind.CATEGORY) {
      Scorer.require(
          rule >= 0 && TreeScorer.setLength(feature) <= nodes.sets().length - rule, "set");
      packed[at + RULE] = rule + 1;
    } else {
      Scorer.require(!Float.isNaN(nodes.thresholds()[node]), "threshold");
      int bias = rule == TreeScorer.MISSING_RIGHT ? -1 : 0;
      packed[at + THRESHOLD] = sortable(nodes.thresholds()[node] + 0f) + bias - 1;
      packed[at + RULE] = bias;
    }
    return true;
  }

  private static int sortable(float value) {
    int bits = Float.floatToRawIntBits(value);
    return bits ^ ((bits >> 31) >>> 1);
  }

  @Override
  public double[] score(Batch batch) {
    int outputs = trees.base().length;
    double[] sums = new double[batch.rows() * outputs];
    TreeScorer.OffsetTerm offset = trees.offsetTerm();
    for (int i = 0; i < sums.length; i++) {
      sums[i] = trees.base()[i % outputs] + (offset == null ? 0 : offset.of(batch, i));
    }
    int bits = batch.rows() <= FEW ? 0 : GROUP_BITS;
    int[] values = new int[Math.max(1, trees.slots().length) << bits];
    Arrays.fill(values, MISSING);
    int[] at = new int[bits == 0 ? depths.length : GROUP];
    for (int first = 0; first < batch.rows(); first += 1 << bits) {
      int rows = Math.min(1 << bits, batch.rows() - first);
      gather(batch, first, rows, values, bits, false);
      if (bits == 0) {
        scoreRow(values, at, sums, first * outputs);
      } else {
        scoreGroup(values, at, rows, sums, first * outputs);
      }
      gather(batch, first, rows, values, bits, true);
    }
    return trees.link().apply(sums, width);
  }

  private void scoreGroup(int[] values, int[] at, int rows, double[] sums, int start) {
    for (int t = 0; t < depths.length; t++) {
      Arrays.fill(at, trees.roots()[t] * STRIDE);
      boolean moving = true;
      for (int level = 0; level < depths[t] && moving; level++) {
        moving = descend(values, at, rows);
      }
      addLeaves(at, rows, sums, start + trees.outputs()[t]);
    }
  }

  /** Moves each row down a level, and says whether any was not yet at its leaf. */
  private boolean descend(int[] values, int[] at, int rows) {
    int moved = 0;
    for (int r = 0; r < rows; r++) {
      int node = at[r];
      at[r] = child(node, values[(packed[node + COLUMN] << GROUP_BITS) + r]);
      moved |= at[r] ^ node;
    }
    return moved != 0;
  }

  private void scoreRow(int[] values, int[] at, double[] sums, int start) {
    for (int t = 0; t < at.length; t++) {
      at[t] = trees.roots()[t] * STRIDE;
    }
    for (int moved = 1; moved != 0; ) {
      moved = 0;
      for (int t = 0; t < at.length; t++) {
        int node = at[t];
        at[t] = child(node, values[packed[node + COLUMN]]);
        moved |= at[t] ^ node;
      }
    }
    int[] next = trees.nodes().next();
    for (int t = 0; t < at.length; t++) {
      for (int k = 0; k < trees.leafWidth(); k++) {
        sums[start + trees.outputs()[t] + k] += trees.nodes().leaves()[next[at[t] / STRIDE] + k];
      }
    }
  }

  private int child(int node, int value) {
    int rule = packed[node + RULE];
    int above = (int) (((long) packed[node + THRESHOLD] - (value + (rule >> 31))) >>> 63);
    int isCategory = -rule >> 31;
    int inSet = sets[(rule + (value >>> 5)) & isCategory] >>> value;
    return packed[node + LEFT] + ((above | inSet) & 1) * STRIDE;
  }

  private void addLeaves(int[] at, int rows, double[] sums, int start) {
    int outputs = trees.base().length;
    int[] next = trees.nodes().next();
    double[] leaves = trees.nodes().leaves();
    for (int k = 0; k < trees.leafWidth(); k++) {
      for (int r = 0; r < rows; r++) {
        sums[start + r * outputs + k] += leaves[next[at[r] / STRIDE] + k];
      }
    }
  }

  /** Copies a group's values in, or clears the sparse ones out again. */
  private void gather(Batch batch, int first, int rows, int[] values, int bits, boolean clear) {
    for (int f = 0; f < features.size(); f++) {
      Feature.Kind kind = features.get(f).kind();
      if (kind == Feature.Kind.SPARSE) {
        SparseMatrix entries = batch.entries(f);
        for (int r = 0; r < rows; r++) {
          for (int e = entries.starts()[first + r]; e < entries.starts()[first + r + 1]; e++) {
            int column = columnOfSlot[featureSlots[f] + entries.indices()[e]];
            if (column >= 0) {
              values[(column << bits) + r] =
                  clear ? MISSING : sortable(TreeScorer.narrow(entries.values()[e], 0));
            }
          }
        }
      } else if (!clear && columnOfSlot[featureSlots[f]] >= 0) {
        int column = columnOfSlot[featureSlots[f]];
        double[] numbers = batch.numbers(f);
        for (int r = 0; r < rows; r++) {
          double value = numbers[first + r];
          if (kind == Feature.Kind.CATEGORY) {
            values[(column << bits) + r] = Double.isNaN(value) ? 0 : (int) value + 1;
          } else {
            values[(column << bits) + r] =
                Double.isNaN(value)
                    ? MISSING
                    : sortable(TreeScorer.narrow(value, trees.offsets()[column]));
          }
        }
      }
    }
  }
}
