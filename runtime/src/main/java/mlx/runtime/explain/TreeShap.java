package mlx.runtime.explain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.Link;
import mlx.runtime.scorer.TreeScorer;

/**
 * Exact Shapley values of trees, where a column that is not known follows the training weight down
 * both sides of a split, as in Lundberg's TreeSHAP.
 *
 * <p>On the way to a leaf, let z be the share of the weight that passes a column's tests, and o be
 * 1 if the row passes them and else 0. The column's factor is f(t) = z (1 - t) + o t. Its effect is
 * the leaf's value times the integral, for t from 0 to 1, of (o - z) / f(t) times the product of
 * all the factors. That is a polynomial, so a few values of t give the integral exactly. One walk
 * multiplies the factors on its way down and adds up the leaves on its way back. It is the same for
 * every row, so a block of rows takes it together, in loops that the JIT vectorises.
 */
final class TreeShap implements Attribution {
  /** The walk recurses, and holds a block's numbers at each level. */
  private static final int DEEPEST = 256;

  private final TreeScorer trees;
  private final TreeScorer.Nodes nodes;
  private final TreeRoutes routes;
  private final double[] base;
  private final Quadrature[] rules;

  TreeShap(TreeScorer trees, List<Feature> features) {
    this.trees = trees;
    nodes = trees.nodes();
    routes = new TreeRoutes(trees, features);
    base = trees.base().clone();
    base[0] += trees.offsetTerm() == null ? 0 : trees.offsetTerm().fill();
    rules = new Quadrature[trees.roots().length];
    int[] tests = new int[trees.slots().length];
    for (int t = 0; t < rules.length; t++) {
      rules[t] = Quadrature.exactFor(survey(t, trees.roots()[t], 1, 0, tests) - 1);
    }
  }

  /** Adds a subtree's mean to the base, and gives the most columns that it adds to any path. */
  private int survey(int tree, int node, double share, int depth, int[] tests) {
    if (depth > DEEPEST) {
      throw MlxException.badData(
          "a tree more than " + DEEPEST + " levels deep cannot be explained",
          "Train again with a smaller --depth.");
    } else if (routes.isLeaf(node)) {
      addLeaf(tree, node, share, base);
      return 0;
    }
    int column = nodes.columns()[node];
    int most = 0;
    tests[column]++;
    for (int side = 0; side < 2; side++) {
      double part = share * routes.share(node, side);
      most = Math.max(most, survey(tree, nodes.next()[node] + side, part, depth + 1, tests));
    }
    return --tests[column] == 0 ? most + 1 : most;
  }

  private void addLeaf(int tree, int leaf, double share, double[] sums) {
    for (int k = 0; k < trees.leafWidth(); k++) {
      sums[trees.outputs()[tree] + k] += share * nodes.leaves()[nodes.next()[leaf] + k];
    }
  }

  @Override
  public Link link() {
    return trees.link();
  }

  @Override
  public double[] base() {
    return base;
  }

  @Override
  public double[][] sums(Batch batch) {
    TreeScorer.OffsetTerm offset = trees.offsetTerm();
    double[][] sums = new double[batch.rows()][];
    for (int r = 0; r < sums.length; r++) {
      sums[r] = trees.base().clone();
      sums[r][0] += offset == null ? 0 : offset.of(batch, r);
    }
    routes
        .firstRows(batch)
        .parallel()
        .forEach(
            first -> {
              Batch block = routes.block(batch, first);
              float[][] values = routes.values(block);
              for (int t = 0; t < rules.length; t++) {
                for (int r = 0; r < block.rows(); r++) {
                  addLeaf(t, routes.leaf(trees.roots()[t], values, r), 1, sums[first + r]);
                }
              }
            });
    return sums;
  }

  @Override
  public void attribute(Batch batch, double[][] slopes, Ledger ledger) {
    routes
        .firstRows(batch)
        .parallel()
        .forEach(
            first -> {
              Batch block = routes.block(batch, first);
              Walk walk = new Walk(block, Arrays.copyOfRange(slopes, first, first + block.rows()));
              IntStream.range(0, rules.length).forEach(walk::tree);
              enter(walk.effects, batch, first, block.rows(), ledger);
            });
    TreeScorer.OffsetTerm offset = trees.offsetTerm();
    for (int r = 0; offset != null && r < batch.rows(); r++) {
      ledger.features()[offset.feature()][r] +=
          slopes[r][0] * (offset.of(batch, r) - offset.fill());
    }
  }

  /** Credits the effects of the trees' columns, in some of the rows, to features and words. */
  private void enter(double[][] effects, Batch batch, int first, int rows, Ledger ledger) {
    for (int c = 0; c < effects.length; c++) {
      double[] own = ledger.features()[routes.feature(c)];
      for (int r = 0; r < rows; r++) {
        own[first + r] += effects[c][r];
      }
    }
    for (int f = 0; f < batch.columns().length; f++) {
      SparseMatrix words = batch.entries(f);
      for (int r = 0; r < Math.min(rows, words.rows()); r++) {
        for (int e = words.starts()[first + r]; e < words.starts()[first + r + 1]; e++) {
          int column = routes.column(f, words.indices()[e]);
          ledger.words()[f][e] = column < 0 ? 0 : effects[column][r];
        }
      }
    }
  }

  /**
   * A block's numbers at one level of the walk.
   *
   * @param passing for each side and row, o of the column that is tested
   * @param products for each side, value of t and row, the product of the factors down to it; once
   *     that is visited, the total of its leaves' values, each times its own product
   */
  private record WalkLevel(double[][] passing, double[][][] products) {}

  /** The walk of one block of rows through the trees. */
  private final class Walk {
    private final int rows;
    private final float[][] values;
    private final double[][] slopes;
    private final double[][] effects;
    private final double[] leaf;
    private final int mostPoints;
    private final List<WalkLevel> levels = new ArrayList<>();

    // Each column's o and z on the path so far.
    private final double[][] passed;
    private final double[] shares;

    Walk(Batch block, double[][] slopesByRow) {
      rows = block.rows();
      values = routes.values(block);
      slopes = new double[base.length][rows];
      for (int k = 0; k < slopes.length; k++) {
        for (int r = 0; r < rows; r++) {
          slopes[k][r] = slopesByRow[r][k];
        }
      }
      effects = new double[values.length][rows];
      leaf = new double[rows];
      mostPoints = Stream.of(rules).mapToInt(Quadrature::size).max().orElse(0);
      double[] all = new double[rows];
      Arrays.fill(all, 1);
      passed = new double[values.length][];
      Arrays.fill(passed, all);
      shares = new double[values.length];
      Arrays.fill(shares, 1);
    }

    void tree(int tree) {
      double[][] products = level(0).products[0];
      for (int q = 0; q < rules[tree].size(); q++) {
        Arrays.fill(products[q], rules[tree].weights()[q]);
      }
      visit(tree, trees.roots()[tree], 1, products);
    }

    private WalkLevel level(int depth) {
      if (depth == levels.size()) {
        levels.add(new WalkLevel(new double[2][rows], new double[2][mostPoints][rows]));
      }
      return levels.get(depth);
    }

    private void visit(int tree, int node, int depth, double[][] products) {
      double[] points = rules[tree].points();
      if (routes.isLeaf(node)) {
        Arrays.fill(leaf, 0);
        for (int k = 0; k < trees.leafWidth(); k++) {
          addScaled(
              leaf, slopes[trees.outputs()[tree] + k], nodes.leaves()[nodes.next()[node] + k]);
        }
        for (int q = 0; q < points.length; q++) {
          multiply(products[q], leaf);
        }
        return;
      }
      WalkLevel level = level(depth);
      int column = nodes.columns()[node];
      double[] before = passed[column];
      double earlier = shares[column];
      divide(node, values[column], before, level.passing);
      for (int side = 0; side < 2; side++) {
        double[][] below = level.products[side];
        double[] after = level.passing[side];
        double part = routes.share(node, side);
        double share = earlier * part;
        for (int q = 0; q < points.length; q++) {
          // The column's new factor takes the place of its old one.
          double t = points[q];
          double old = earlier * (1 - t) + t;
          extend(below[q], products[q], part, before, -part * t / old, after, t / old);
        }
        passed[column] = after;
        shares[column] = share;
        visit(tree, nodes.next()[node] + side, depth + 1, below);
        for (int q = 0; q < points.length; q++) {
          // So does its new (o - z) / f(t), since the test above will count these leaves too.
          double t = points[q];
          double failing = -1 / (1 - t);
          double old = (1 - earlier) / (earlier * (1 - t) + t);
          double now = (1 - share) / (share * (1 - t) + t);
          credit(effects[column], below[q], before, failing - old, after, now - failing);
        }
      }
      passed[column] = before;
      shares[column] = earlier;
      for (int q = 0; q < points.length; q++) {
        add(products[q], level.products[0][q], level.products[1][q]);
      }
    }

    private void divide(int node, float[] column, double[] passing, double[][] sides) {
      double[] left = sides[0];
      double[] right = sides[1];
      for (int r = 0; r < rows; r++) {
        right[r] = passing[r] * routes.side(node, column[r]);
        left[r] = passing[r] - right[r];
      }
    }
  }

  private static void extend(
      double[] result, double[] product, double c, double[] x, double a, double[] y, double b) {
    for (int r = 0; r < result.length; r++) {
      result[r] = product[r] * (c + a * x[r] + b * y[r]);
    }
  }

  private static void credit(
      double[] effects, double[] total, double[] x, double a, double[] y, double b) {
    for (int r = 0; r < effects.length; r++) {
      effects[r] += total[r] * (a * x[r] + b * y[r]);
    }
  }

  private static void add(double[] result, double[] x, double[] y) {
    for (int r = 0; r < result.length; r++) {
      result[r] = x[r] + y[r];
    }
  }

  private static void addScaled(double[] result, double[] x, double a) {
    for (int r = 0; r < result.length; r++) {
      result[r] += a * x[r];
    }
  }

  private static void multiply(double[] result, double[] x) {
    for (int r = 0; r < result.length; r++) {
      result[r] *= x[r];
    }
  }
}
