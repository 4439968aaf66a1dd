package mlx.chart;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * How often each number occurs. It is exact until there are more distinct numbers than its
 * capacity, and then drops as few of their low bits as it must. Unlike a sampling sketch, the
 * result depends on neither the order of the rows nor their partitioning.
 */
final class Distribution implements Summary<Distribution> {
  static final int CAPACITY = 4096;

  private final int capacity;
  private Map<Long, Long> counts = new HashMap<>();
  private int droppedBits;
  private long count;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private boolean whole = true;

  Distribution(int capacity) {
    this.capacity = capacity;
  }

  /** Distinct values in rising order, with the number of rows that hold each. */
  record Tally(double[] values, long[] counts, long rows) {
    /** Interpolates between the two nearest rows, as R and NumPy do by default. */
    double quantile(double share) {
      double rank = share * (double) (rows - 1);
      double below = atRank((long) rank);
      return below + (rank - Math.floor(rank)) * (atRank((long) Math.ceil(rank)) - below);
    }

    private double atRank(long rank) {
      int index = 0;
      for (long seen = counts[0]; seen <= rank; seen += counts[index]) {
        index++;
      }
      return values[index];
    }

    double standardDeviation() {
      double mean = 0;
      for (int i = 0; i < values.length; i++) {
        mean += values[i] * ((double) counts[i] / (double) rows);
      }
      double squares = 0;
      for (int i = 0; i < values.length; i++) {
        squares += (double) counts[i] * (values[i] - mean) * (values[i] - mean);
      }
      return Math.sqrt(squares / (double) Math.max(1, rows - 1));
    }
  }

  @Override
  public void add(double value) {
    count++;
    min = Math.min(min, value + 0.0);
    max = Math.max(max, value + 0.0);
    whole &= value == Math.rint(value);
    counts.merge(Double.doubleToLongBits(value + 0.0) >>> droppedBits, 1L, Long::sum);
    shrink();
  }

  @Override
  public Distribution merge(Distribution other) {
    dropBits(Math.max(0, other.droppedBits - droppedBits));
    int finer = droppedBits - other.droppedBits;
    other.counts.forEach((key, rows) -> counts.merge(key >>> finer, rows, Long::sum));
    count += other.count;
    min = Math.min(min, other.min);
    max = Math.max(max, other.max);
    whole &= other.whole;
    shrink();
    return this;
  }

  private void shrink() {
    while (counts.size() > capacity) {
      dropBits(1);
    }
  }

  private void dropBits(int bits) {
    if (bits > 0) {
      Map<Long, Long> coarser = new HashMap<>();
      counts.forEach((key, rows) -> coarser.merge(key >>> bits, rows, Long::sum));
      counts = coarser;
      droppedBits += bits;
    }
  }

  long count() {
    return count;
  }

  Range range() {
    return new Range(min, max);
  }

  boolean exact() {
    return droppedBits == 0;
  }

  /** Whether every value is a whole number. */
  boolean whole() {
    return whole;
  }

  Tally tally() {
    Long[] keys = counts.keySet().toArray(Long[]::new);
    Arrays.sort(keys, (a, b) -> Double.compare(middle(a), middle(b)));
    return new Tally(
        Arrays.stream(keys).mapToDouble(this::middle).toArray(),
        Arrays.stream(keys).mapToLong(key -> counts.getOrDefault(key, 0L)).toArray(),
        count);
  }

  private double middle(long key) {
    long half = exact() ? 0 : 1L << (droppedBits - 1);
    return Math.max(min, Math.min(max, Double.longBitsToDouble((key << droppedBits) | half)));
  }
}
