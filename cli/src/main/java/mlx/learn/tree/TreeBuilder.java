package mlx.learn.tree;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Learner;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.Link;
import mlx.runtime.scorer.TreeScorer;
import org.jspecify.annotations.Nullable;

/**
 * Turns a library's trees into a {@link TreeScorer}, and sums their gains. What training never saw
 * goes to the heavier child: the libraries send it to one side, which is often the extreme one.
 */
final class TreeBuilder {
  /** A node of either library. */
  interface TreeNode {
    boolean isLeaf();

    /** What a leaf adds to one of its sums. */
    double value(int output);

    int column();

    /** For a number: what is below this goes left. */
    float threshold();

    /** For a category: the library's codes that go right. */
    int[] rightCodes();

    boolean missingLeft();

    /** How much the split lowered the loss. */
    double gain();

    /** The training weight that reached it; in boosting, the sum of second derivatives. */
    double weight();

    TreeNode left();

    TreeNode right();
  }

  private final TreeColumns source;
  private final Link link;
  private final double[] base;
  private final int leafWidth;
  private final TreeScorer.@Nullable OffsetTerm offset;
  private final double[] gains;
  private final IntStream.Builder roots = IntStream.builder();
  private final IntStream.Builder outputs = IntStream.builder();
  private final IntStream.Builder columns = IntStream.builder();
  private final IntStream.Builder next = IntStream.builder();
  private final IntStream.Builder rules = IntStream.builder();
  private final IntStream.Builder sets = IntStream.builder();
  private final DoubleStream.Builder thresholds = DoubleStream.builder();
  private final DoubleStream.Builder leaves = DoubleStream.builder();
  private final DoubleStream.Builder weights = DoubleStream.builder();
  private int nodeCount;
  private int setCount;
  private int leafCount;

  TreeBuilder(
      TreeColumns source,
      Link link,
      double[] base,
      int leafWidth,
      TreeScorer.@Nullable OffsetTerm offset) {
    this.offset = offset;
    this.source = source;
    this.link = link;
    this.base = base;
    this.leafWidth = leafWidth;
    gains = new double[source.allSlots()];
  }

  /**
   * Adds a tree, breadth first, whose leaves times {@code factor} add to the sums from {@code
   * output}.
   */
  void add(TreeNode root, int output, double factor) {
    roots.add(nodeCount++);
    outputs.add(output);
    Deque<TreeNode> waiting = new ArrayDeque<>();
    for (TreeNode node = root; node != null; node = waiting.poll()) {
      weights.add(node.weight());
      if (node.isLeaf()) {
        put(TreeScorer.LEAF, 0, leafCount, 0);
        for (int k = 0; k < leafWidth; k++, leafCount++) {
          leaves.add(factor * node.value(k));
        }
        continue;
      }
      Feature feature = source.feature(node.column());
      boolean heavierLeft = node.left().weight() >= node.right().weight();
      if (feature.kind() == Feature.Kind.CATEGORY) {
        put(node.column(), 0, nodeCount, addSet(node, feature, heavierLeft));
      } else {
        boolean left = source.unseen(node.column()).length > 0 ? heavierLeft : node.missingLeft();
        put(
            node.column(),
            node.threshold(),
            nodeCount,
            left ? TreeScorer.MISSING_LEFT : TreeScorer.MISSING_RIGHT);
      }
      gains[source.slot(node.column())] += Math.max(0, node.gain());
      nodeCount += 2;
      waiting.add(node.left());
      waiting.add(node.right());
    }
  }

  private void put(int column, float threshold, int child, int rule) {
    columns.add(column);
    thresholds.add(threshold);
    next.add(child);
    rules.add(rule);
  }

  private int addSet(TreeNode node, Feature category, boolean heavierLeft) {
    int[] bits = new int[TreeScorer.setLength(category)];
    bits[0] = node.missingLeft() ? 0 : 1;
    for (int right : node.rightCodes()) {
      int code = source.ownCode(node.column(), right);
      bits[(code + 1) / Integer.SIZE] |= 1 << ((code + 1) % Integer.SIZE);
    }
    for (int code : source.unseen(node.column())) {
      int bit = 1 << ((code + 1) % Integer.SIZE);
      int at = (code + 1) / Integer.SIZE;
      bits[at] = heavierLeft ? bits[at] & ~bit : bits[at] | bit;
    }
    for (int word : bits) {
      sets.add(word);
    }
    setCount += bits.length;
    return setCount - bits.length;
  }

  /** The scorer, with the total gain of each feature slot as its importance. */
  Learner.Fit fit(Hyperparameters settings) {
    return new Learner.Fit(build(), settings, gains::clone);
  }

  /** The scorer, which knows only the columns that some split uses. */
  TreeScorer build() {
    int[] tested = columns.build().toArray();
    boolean[] isUsed = new boolean[source.count()];
    Arrays.stream(tested).filter(column -> column >= 0).forEach(column -> isUsed[column] = true);
    int[] used =
        IntStream.range(0, isUsed.length)
            .filter(column -> isUsed[column])
            .boxed()
            .sorted(Comparator.comparingInt(source::slot))
            .mapToInt(column -> column)
            .toArray();
    int[] slots = Arrays.stream(used).map(source::slot).toArray();
    for (int node = 0; node < tested.length; node++) {
      tested[node] =
          tested[node] < 0
              ? TreeScorer.LEAF
              : Arrays.binarySearch(slots, source.slot(tested[node]));
    }
    return new TreeScorer(
        link,
        base,
        slots,
        Arrays.stream(used).mapToDouble(source::offset).toArray(),
        roots.build().toArray(),
        outputs.build().toArray(),
        leafWidth,
        new TreeScorer.Nodes(
            tested,
            floats(thresholds),
            next.build().toArray(),
            rules.build().toArray(),
            sets.build().toArray(),
            leaves.build().toArray(),
            floats(weights)),
        offset);
  }

  static float[] floats(DoubleStream.Builder numbers) {
    double[] wide = numbers.build().toArray();
    float[] narrow = new float[wide.length];
    IntStream.range(0, wide.length).forEach(i -> narrow[i] = (float) wide[i]);
    return narrow;
  }
}
