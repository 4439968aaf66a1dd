package mlx.spark;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.tree.DecisionTreeModel;
import org.apache.spark.ml.tree.Node;
import org.apache.spark.ml.tree.TreeEnsembleModel;
import org.apache.spark.mllib.optimization.NNLS;

/** What MLlib keeps private in Scala. After an upgrade, TreeAgreementTest checks the trees. */
public final class MllibInternals {
  private MllibInternals() {}

  /** The trees of a forest or a boosted model. */
  public static List<Node> roots(Transformer ensemble) {
    DecisionTreeModel[] trees = ((TreeEnsembleModel<?>) ensemble).trees();
    return Arrays.stream(trees).map(DecisionTreeModel::rootNode).toList();
  }

  public static double[] treeWeights(Transformer ensemble) {
    return ((TreeEnsembleModel<?>) ensemble).treeWeights();
  }

  /** The weight of the training rows that reached a node. */
  public static double weight(Node node) {
    return node.impurityStats().count();
  }

  /** One class's share of that weight. */
  public static double share(Node node, int label) {
    return node.impurityStats().prob(label);
  }

  /** The x, none of it negative, that minimises |Ax - b|, from A'A and A'b. */
  public static double[] nonNegativeLeastSquares(double[] ata, double[] atb) {
    return NNLS.solve(ata, atb, NNLS.createWorkspace(atb.length));
  }
}
