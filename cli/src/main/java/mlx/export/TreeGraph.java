package mlx.export;

import ai.onnx.proto.OnnxMl.AttributeProto;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mlx.onnx.Literals;
import mlx.onnx.Tensor;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.TreeScorer;

/** Trees as one {@code TreeEnsemble}. Its leaves add to one sum, so a wider tree is repeated. */
final class TreeGraph {
  private static final int BELOW = 1;
  private static final int MEMBER = 6;

  /** What is added to a category's bit in its set, since ONNX Runtime packs members from 1. */
  private static final int FIRST_MEMBER = 1;

  /** A test, with where a row goes if it holds and if it does not: a branch, or ~ a leaf. */
  private record Fork(
      int column, int mode, double split, boolean missingHolds, int holds, int fails) {}

  private final TreeScorer trees;
  private final TreeScorer.Nodes nodes;
  private final List<Feature> features;
  private final List<Tensor> encoded;
  private final int[] slots;
  private final List<Fork> branches = new ArrayList<>();
  private final DoubleStream.Builder members = DoubleStream.builder();
  private final DoubleStream.Builder leaves = DoubleStream.builder();
  private final IntStream.Builder targets = IntStream.builder();
  private int leafCount;

  TreeGraph(TreeScorer trees, List<Feature> features, List<Tensor> encoded) {
    this.trees = trees;
    this.nodes = trees.nodes();
    this.features = features;
    this.encoded = encoded;
    this.slots = Feature.slots(features);
  }

  /** The sums that the link turns into scores. */
  Tensor sums() {
    IntStream.Builder roots = IntStream.builder();
    for (int t = 0; t < trees.roots().length; t++) {
      for (int k = 0; k < trees.leafWidth(); k++) {
        roots.add(branches.size());
        addTree(t, k);
      }
    }
    if (branches.isEmpty()) {
      roots.add(0);
      addStump(0, 0);
    }
    Tensor sums = ensemble(roots.build()).plus(Tensor.vector(trees.base()));
    TreeScorer.OffsetTerm offset = trees.offsetTerm();
    return offset == null ? sums : sums.plus(encoded.get(offset.feature()).orElse(offset.fill()));
  }

  private void addTree(int tree, int k) {
    int root = trees.roots()[tree];
    int target = trees.outputs()[tree] + k;
    if (nodes.columns()[root] == TreeScorer.LEAF) {
      addStump(nodes.leaves()[nodes.next()[root] + k], target);
      return;
    }
    int end = tree + 1 < trees.roots().length ? trees.roots()[tree + 1] : nodes.columns().length;
    int[] places = new int[end - root];
    for (int node = root, next = branches.size(); node < end; node++) {
      places[node - root] =
          nodes.columns()[node] == TreeScorer.LEAF
              ? addLeaf(nodes.leaves()[nodes.next()[node] + k], target)
              : next++;
    }

    for (int node = root; node < end; node++) {
      if (places[node - root] >= 0) {
        int left = nodes.next()[node] - root;
        branches.add(branch(node, places[left], places[left + 1]));
      }
    }
  }

  private int addLeaf(double value, int target) {
    leaves.add(value);
    targets.add(target);
    return ~leafCount++;
  }

  /**
   * A tree of one leaf, written with two: ONNX Runtime takes the wrong leaf for the shorter form.
   */
  private void addStump(double value, int target) {
    branches.add(new Fork(0, BELOW, 0, false, addLeaf(value, target), addLeaf(value, target)));
  }

  private Fork branch(int node, int left, int right) {
    int column = nodes.columns()[node];
    int slot = trees.slots()[column];
    int found = Arrays.binarySearch(slots, slot);
    Feature feature = features.get(found >= 0 ? found : -found - 2);
    int rule = nodes.rules()[node];
    if (feature.kind() != Feature.Kind.CATEGORY) {
      double split = boundary(nodes.thresholds()[node], trees.offsets()[column]);
      return new Fork(slot, BELOW, split, rule != TreeScorer.MISSING_RIGHT, left, right);
    }
    int bits = feature.levels().size() + 2;
    IntPredicate goesRight = bit -> ((nodes.sets()[rule + bit / Integer.SIZE] >>> bit) & 1) != 0;
    long rights = IntStream.range(0, bits).filter(goesRight).count();
    boolean listsRight = rights == bits || (rights > 0 && 2 * rights <= bits);
    IntStream.range(0, bits)
        .filter(bit -> goesRight.test(bit) == listsRight)
        .forEach(bit -> members.add(bit + FIRST_MEMBER));
    members.add(Double.NaN);
    return new Fork(slot, MEMBER, 0, false, listsRight ? right : left, listsRight ? left : right);
  }

  /**
   * The least double that the trees do not see as below the threshold. They round a number to a
   * float, and comparing with this gives the same side for every number, without rounding.
   */
  private static double boundary(float threshold, double offset) {
    long below = order(Double.doubleToLongBits(Double.NEGATIVE_INFINITY));
    long above = order(Double.doubleToLongBits(Double.POSITIVE_INFINITY));
    while (below < above) {
      long middle = (below & above) + ((below ^ above) >> 1);
      if (TreeScorer.narrow(Double.longBitsToDouble(order(middle)), offset) < threshold) {
        below = middle + 1;
      } else {
        above = middle;
      }
    }
    return Double.longBitsToDouble(order(above));
  }

  /** Turns the bits of doubles into longs that sort as they do, and back. */
  private static long order(long bits) {
    return bits ^ ((bits >> 63) >>> 1);
  }

  private Tensor ensemble(IntStream roots) {
    List<Tensor> columns = new ArrayList<>();
    for (int f = 0; f < features.size(); f++) {
      Tensor values = encoded.get(f);
      columns.add(
          switch (features.get(f).kind()) {
            case NUMBER -> values;
            case CATEGORY -> values.plus(1 + FIRST_MEMBER).orElse(FIRST_MEMBER);
            case SPARSE -> values.is(0).choose(Tensor.NAN, values);
          });
    }
    List<AttributeProto> attributes = new ArrayList<>();
    Collections.addAll(
        attributes,
        Literals.attribute("n_targets", trees.base().length),
        Literals.attribute("tree_roots", roots),
        Literals.attribute("nodes_modes", Literals.bytes(branches.stream().mapToInt(Fork::mode))),
        Literals.attribute(
            "nodes_splits", Literals.numbers(branches.stream().mapToDouble(Fork::split).toArray())),
        each("nodes_featureids", Fork::column),
        each("nodes_missing_value_tracks_true", one -> one.missingHolds ? 1 : 0),
        each("nodes_trueleafs", one -> one.holds < 0 ? 1 : 0),
        each("nodes_truenodeids", one -> Math.max(one.holds, ~one.holds)),
        each("nodes_falseleafs", one -> one.fails < 0 ? 1 : 0),
        each("nodes_falsenodeids", one -> Math.max(one.fails, ~one.fails)),
        Literals.attribute("leaf_targetids", targets.build()),
        Literals.attribute("leaf_weights", Literals.numbers(leaves.build().toArray())));
    double[] sets = members.build().toArray();
    if (sets.length > 0) {
      attributes.add(Literals.attribute("membership_values", Literals.numbers(sets)));
    }
    Tensor matrix = Tensor.beside(columns);
    return Tensor.call(
        "TreeEnsemble", matrix.type(), List.of(matrix), attributes.toArray(AttributeProto[]::new));
  }

  private AttributeProto each(String name, ToIntFunction<Fork> value) {
    return Literals.attribute(name, branches.stream().mapToInt(value));
  }
}
