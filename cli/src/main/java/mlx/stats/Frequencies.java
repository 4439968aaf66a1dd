package mlx.stats;

import java.util.stream.LongStream;

/** Distinct numbers in rising order, with the number of rows that hold each. */
public record Frequencies(double[] values, long[] counts) {
  /** Interpolates between the two nearest rows, as R and NumPy do by default. */
  public double quantile(double share) {
    double rank = share * (double) (LongStream.of(counts).sum() - 1);
    double low = atRank((long) rank);
    double high = atRank((long) Math.ceil(rank));
    return low == high ? low : low + (high - low) * (rank - Math.floor(rank));
  }

  private double atRank(long rank) {
    int index = 0;
    for (long seen = counts[0]; seen <= rank; seen += counts[index]) {
      index++;
    }
    return values[index];
  }
}
