package mlx.runtime.explain;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.TreeScorer;

/** Which way rows go at the nodes of some trees. */
final class TreeRoutes {
  private final TreeScorer trees;
  private final TreeScorer.Nodes nodes;
  private final List<Feature> features;
  private final int[] starts;
  private final int[] featureOf;
  private final int blockRows;

  TreeRoutes(TreeScorer trees, List<Feature> features) {
    this.trees = trees;
    this.nodes = trees.nodes();
    this.features = features;
    starts = Feature.slots(features);
    blockRows = Math.min(256, Batch.rowsFor(trees.slots().length));
    featureOf =
        Arrays.stream(trees.slots())
            .map(slot -> Arrays.binarySearch(starts, slot))
            .map(found -> found >= 0 ? found : -found - 2)
            .toArray();
  }

  /** The feature behind one of the trees' columns. */
  int feature(int column) {
    return featureOf[column];
  }

  /** Which of its feature's slots a column is. */
  int position(int column) {
    return trees.slots()[column] - starts[featureOf[column]];
  }

  /** The column of a sparse feature's position, which is negative if no tree tests it. */
  int column(int feature, int position) {
    return Arrays.binarySearch(trees.slots(), starts[feature] + position);
  }

  boolean isLeaf(int node) {
    return nodes.columns()[node] == TreeScorer.LEAF;
  }

  /** Where each block of the batch starts. A block's numbers fit in a processor's cache. */
  IntStream firstRows(Batch batch) {
    return IntStream.range(0, (batch.rows() + blockRows - 1) / blockRows).map(b -> b * blockRows);
  }

  Batch block(Batch batch, int first) {
    return batch.slice(first, Math.min(batch.rows(), first + blockRows));
  }

  /** Each column's values, with NaN for a missing value or an absent word. */
  float[][] values(Batch block) {
    float[][] values = new float[featureOf.length][block.rows()];
    for (int c = 0; c < values.length; c++) {
      Arrays.fill(values[c], Float.NaN);
      double[] numbers = block.numbers(featureOf[c]);
      for (int r = 0; r < numbers.length; r++) {
        values[c][r] = narrow(c, numbers[r]);
      }
    }
    for (int f = 0; f < features.size(); f++) {
      SparseMatrix words = block.entries(f);
      for (int r = 0; r < words.rows(); r++) {
        for (int e = words.starts()[r]; e < words.starts()[r + 1]; e++) {
          int column = column(f, words.indices()[e]);
          if (column >= 0) {
            values[column][r] = TreeScorer.narrow(words.values()[e], 0);
          }
        }
      }
    }
    return values;
  }

  /** An encoded number or code as the trees see it. */
  float narrow(int column, double encoded) {
    return TreeScorer.narrow(encoded, isCategory(column) ? 0 : trees.offsets()[column]);
  }

  private boolean isCategory(int column) {
    return features.get(featureOf[column]).kind() == Feature.Kind.CATEGORY;
  }

  /** 0 if the value goes left at the node, and 1 if it goes right. */
  int side(int node, float value) {
    int rule = nodes.rules()[node];
    if (rule >= 0 && isCategory(nodes.columns()[node])) {
      int bit = Float.isNaN(value) ? 0 : (int) value + 1;
      return nodes.sets()[rule + bit / Integer.SIZE] >>> bit & 1;
    } else if (Float.isNaN(value)) {
      return rule == TreeScorer.MISSING_RIGHT ? 1 : 0;
    }
    // The sign of the difference, since a branch here is mispredicted half the time.
    return ~Float.floatToRawIntBits(value - nodes.thresholds()[node]) >>> 31;
  }

  /** The leaf that a row reaches from a root. */
  int leaf(int root, float[][] values, int row) {
    int node = root;
    while (!isLeaf(node)) {
      node = nodes.next()[node] + side(node, values[nodes.columns()[node]][row]);
    }
    return node;
  }

  /** The share of a node's training weight that went to one side, or half if it had none. */
  double share(int node, int side) {
    float[] weights = Objects.requireNonNull(nodes.weights());
    int left = nodes.next()[node];
    double share = weights[left + side] / ((double) weights[left] + weights[left + 1]);
    return share >= 0 && share <= 1 ? share : 0.5;
  }

  /** How many of the rows pass each node. */
  double[] count(Batch batch) {
    double[] reached = new double[nodes.columns().length];
    for (Batch block : batch.slices(blockRows)) {
      float[][] values = values(block);
      for (int root : trees.roots()) {
        for (int r = 0; r < block.rows(); r++) {
          reached[leaf(root, values, r)]++;
        }
      }
    }
    for (int node = reached.length - 1; node >= 0; node--) {
      if (!isLeaf(node)) {
        reached[node] = reached[nodes.next()[node]] + reached[nodes.next()[node] + 1];
      }
    }
    return reached;
  }
}
