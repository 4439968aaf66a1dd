package mlx.runtime.scorer;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.feature.Feature;
import org.jspecify.annotations.Nullable;

/**
 * A sum of decision trees: one tree, a forest or boosting.
 *
 * @param base where each of the link's sums starts
 * @param slots the feature slot behind each column that the trees use, rising
 * @param offsets what is taken from each column before it is rounded to a float
 * @param roots each tree's first node; its nodes run up to the next root
 * @param outputs the first sum that each tree adds to
 * @param leafWidth how many sums a leaf adds to
 * @param offsetTerm a feature that is added to the only sum, and that no tree tests
 */
public record TreeScorer(
    Link link,
    double[] base,
    int[] slots,
    double[] offsets,
    int[] roots,
    int[] outputs,
    int leafWidth,
    Nodes nodes,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable OffsetTerm offsetTerm)
    implements Scorer {
  /** A numeric feature with a fixed coefficient of 1, and what stands in where it is missing. */
  public record OffsetTerm(int feature, double fill) implements Serializable {
    public double of(Batch features, int row) {
      double value = features.numbers(feature)[row];
      return Double.isNaN(value) ? fill : value;
    }
  }

  /** In {@link Nodes#columns}. */
  public static final int LEAF = -1;

  /** In {@link Nodes#rules}, for a number. A zero in a sparse feature counts as missing. */
  public static final int MISSING_LEFT = -1;

  /** In {@link Nodes#rules}, for a number. */
  public static final int MISSING_RIGHT = -2;

  /**
   * The nodes of all the trees.
   *
   * @param columns the column that each node tests
   * @param thresholds a number below it goes left
   * @param next the left child, which the right one follows; for a leaf, its place in the leaves
   * @param rules for a category, where its bits start in the sets
   * @param sets 32 bits an entry, set for what goes right: a missing value, then each code
   * @param weights the training weight that reached each node; format 1 has none
   */
  public record Nodes(
      int[] columns,
      float[] thresholds,
      int[] next,
      int[] rules,
      int[] sets,
      double[] leaves,
      float @Nullable [] weights)
      implements Serializable {}

  /** A number as trees see it, in training and in scoring. */
  public static float narrow(double value, double offset) {
    return (float) Math.max(-Float.MAX_VALUE, Math.min(Float.MAX_VALUE, value - offset)) + 0f;
  }

  /** How many entries of the sets a split on this category takes. */
  public static int setLength(Feature category) {
    return (category.levels().size() + 1) / Integer.SIZE + 1;
  }

  @Override
  public String objective() {
    return link.objective();
  }

  @Override
  public Compiled compile(List<Feature> features, int width) {
    return new TreeWalker(this, features, width);
  }
}
