package mlx.stats;

import java.util.Arrays;
import mlx.runtime.column.DenseRows;

/**
 * Adds up the arrays that partitions give. Each method adds to its first argument, and returns it.
 */
public final class Sums {
  private Sums() {}

  public static long[] add(long[] sums, long[] more) {
    Arrays.setAll(sums, i -> sums[i] + more[i]);
    return sums;
  }

  public static double[] add(double[] sums, double[] more) {
    DenseRows.addMultiple(sums, 1, more, 0, sums.length);
    return sums;
  }
}
