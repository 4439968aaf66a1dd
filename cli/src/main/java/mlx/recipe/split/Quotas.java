package mlx.recipe.split;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import mlx.runtime.common.Seeds;

/** Rounds shares of strata to whole rows, so that the totals are right too. */
final class Quotas {
  private Quotas() {}

  /**
   * For each stratum, how many of its rows belong to the first share, to the first two, and so on.
   *
   * @param whole the number of rows that the shares are of
   * @param seed decides between strata with equal claims to a spare row
   */
  static long[][] cumulative(long[] sizes, List<Double> shares, long whole, long seed) {
    long total = Arrays.stream(sizes).sum();
    double stretch = total == 0 ? 0 : (double) whole / (double) total;
    long[][] ends = new long[sizes.length][shares.size()];
    long[] taken = new long[sizes.length];
    double sofar = 0;
    for (int part = 0; part < shares.size(); part++) {
      sofar += shares.get(part);
      long spare = Math.min(total, Math.round(sofar * (double) whole)) - Arrays.stream(taken).sum();
      for (int stratum = 0; stratum < sizes.length; stratum++) {
        long due = (long) (shares.get(part) * stretch * (double) sizes[stratum]);
        long given = Math.min(spare, Math.min(due, sizes[stratum] - taken[stratum]));
        taken[stratum] += given;
        spare -= given;
      }
      while (spare > 0) {
        for (int stratum : byClaim(sizes, taken, sofar * stretch, Seeds.hash(seed, part))) {
          if (spare > 0 && taken[stratum] < sizes[stratum]) {
            taken[stratum]++;
            spare--;
          }
        }
      }
      for (int stratum = 0; stratum < sizes.length; stratum++) {
        ends[stratum][part] = taken[stratum];
      }
    }
    return ends;
  }

  /** The strata, starting with the one that is furthest short of {@code share}. */
  private static List<Integer> byClaim(long[] sizes, long[] taken, double share, long seed) {
    Comparator<Integer> surplus =
        Comparator.comparingDouble(
            stratum -> (double) taken[stratum] - share * (double) sizes[stratum]);
    return IntStream.range(0, sizes.length)
        .boxed()
        .sorted(surplus.thenComparingLong(stratum -> Seeds.hash(seed, stratum)))
        .toList();
  }
}
