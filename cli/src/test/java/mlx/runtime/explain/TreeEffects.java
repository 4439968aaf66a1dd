package mlx.runtime.explain;

import java.util.Arrays;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.TreeScorer;

/** Effects on the sums of bare trees, for tests that hold them to the library which grew them. */
public final class TreeEffects {
  private TreeEffects() {}

  /** Each feature's effect on one sum, in each row. */
  public static double[][] of(TreeScorer trees, List<Feature> features, Batch rows, int sum) {
    double[][] slopes = new double[rows.rows()][trees.base().length];
    Arrays.stream(slopes).forEach(row -> row[sum] = 1);
    double[][] effects = new double[features.size()][rows.rows()];
    double[][] words = new double[features.size()][];
    Arrays.setAll(words, f -> new double[rows.entries(f).values().length]);
    new TreeShap(trees, features).attribute(rows, slopes, new Attribution.Ledger(effects, words));
    return effects;
  }
}
