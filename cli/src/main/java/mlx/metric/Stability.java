package mlx.metric;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import mlx.runtime.model.ColumnProfile;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;

/**
 * How far a column's distribution has moved from its training profile.
 *
 * @param psi the population stability index, with missing values as a bin of their own
 * @param noise the index that a sample of this size from the training distribution exceeds once in
 *     ten thousand times
 */
public record Stability(double psi, double noise) {
  private static final double CONFIDENCE = 0.9999;

  /** Levels are pooled into bins of about this share, so that many small ones do not add noise. */
  private static final double LEVEL_BIN = 0.05;

  /**
   * Training meets only some of the levels that are this rare, so they are pooled with new ones.
   */
  private static final double RARE_ROWS = 4.5;

  /**
   * Compares counts with a profile.
   *
   * @param trained how many rows the profile was made from
   * @param counts the rows for each of the profile's shares
   */
  public static Stability of(ColumnProfile profile, long trained, long[] counts, long missing) {
    double rows = (double) (LongStream.of(counts).sum() + missing);
    int[] bins = bins(profile, trained * (1 - profile.missing()));
    double[] before = new double[bins.length + 1];
    double[] now = new double[bins.length + 1];
    for (int i = 0; i < bins.length; i++) {
      before[bins[i]] += profile.shares().get(i) * (1 - profile.missing());
      now[bins[i]] += counts[i] / rows;
    }
    before[bins.length] = profile.missing();
    now[bins.length] = missing / rows;
    double psi = 0;
    int used = 0;
    for (int bin = 0; bin < before.length; bin++) {
      if (before[bin] > 0 || now[bin] > 0) {
        // An empty bin counts as half a row, unless the other side expects even less.
        double was = before[bin] > 0 ? before[bin] : Math.min(now[bin], 0.5 / trained);
        double is = now[bin] > 0 ? now[bin] : Math.min(before[bin], 0.5 / rows);
        psi += (is - was) * Math.log(is / was);
        used++;
      }
    }
    // With no drift, the index is close to chi-squared times (1/n + 1/m).
    double quantile =
        new ChiSquaredDistribution(null, Math.max(1, used - 1))
            .inverseCumulativeProbability(CONFIDENCE);
    return new Stability(psi, quantile * (1 / rows + 1.0 / trained));
  }

  /** The bin for each of the profile's shares. */
  private static int[] bins(ColumnProfile profile, double present) {
    List<Double> shares = profile.shares();
    int[] bins = IntStream.range(0, shares.size()).toArray();
    if (!profile.categorical()) {
      return bins;
    }
    int rare = shares.size() - 1;
    int bin = 0;
    double filled = 0;
    for (int level :
        IntStream.range(0, rare)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -shares.get(i)))
            .toList()) {
      bins[level] = shares.get(level) * present < RARE_ROWS ? rare : bin;
      filled += shares.get(level);
      if (filled >= LEVEL_BIN) {
        bin++;
        filled = 0;
      }
    }
    return bins;
  }
}
