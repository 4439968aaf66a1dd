package mlx.learn.tree;

import java.util.Arrays;
import mlx.runtime.feature.Feature;
import mlx.spark.MllibInternals;
import org.apache.spark.ml.tree.CategoricalSplit;
import org.apache.spark.ml.tree.ContinuousSplit;
import org.apache.spark.ml.tree.InternalNode;
import org.apache.spark.ml.tree.Node;
import org.apache.spark.ml.tree.Split;

/**
 * A node of one of MLlib's trees.
 *
 * @param shares whether a leaf gives each class's share, and not one prediction
 */
record MllibNode(Node node, TreeColumns columns, boolean shares) implements TreeBuilder.TreeNode {
  @Override
  public boolean isLeaf() {
    return !(node instanceof InternalNode);
  }

  @Override
  public double value(int output) {
    return shares ? MllibInternals.share(node, output) : node.prediction();
  }

  private Split split() {
    return ((InternalNode) node).split();
  }

  @Override
  public int column() {
    return split().featureIndex();
  }

  /**
   * MLlib sends a value left if it is at most the threshold; this is the least float above that.
   */
  @Override
  public float threshold() {
    double most = ((ContinuousSplit) split()).threshold();
    float rounded = (float) most;
    return rounded > most ? rounded : Math.nextUp(rounded);
  }

  @Override
  public int[] rightCodes() {
    int missing = TreeColumns.missingCode(columns.feature(column()));
    return Arrays.stream(((CategoricalSplit) split()).rightCategories())
        .mapToInt(code -> (int) code)
        .filter(code -> code != missing)
        .toArray();
  }

  @Override
  public boolean missingLeft() {
    Feature feature = columns.feature(column());
    if (split() instanceof CategoricalSplit levels) {
      return Arrays.stream(levels.leftCategories())
          .anyMatch(code -> code == TreeColumns.missingCode(feature));
    }
    return (feature.kind() == Feature.Kind.SPARSE ? 0 : MllibTreeLearner.MISSING_NUMBER)
        < threshold();
  }

  @Override
  public double gain() {
    return ((InternalNode) node).gain() * weight();
  }

  @Override
  public double weight() {
    return MllibInternals.weight(node);
  }

  @Override
  public MllibNode left() {
    return new MllibNode(((InternalNode) node).leftChild(), columns, shares);
  }

  @Override
  public MllibNode right() {
    return new MllibNode(((InternalNode) node).rightChild(), columns, shares);
  }
}
