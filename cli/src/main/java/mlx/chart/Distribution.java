package mlx.chart;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import mlx.stats.Frequencies;
import mlx.stats.Moments;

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
  private final Moments moments = new Moments();
  private boolean whole = true;

  Distribution(int capacity) {
    this.capacity = capacity;
  }

  @Override
  public void add(double value) {
    moments.add(value + 0.0);
    whole &= value == Math.rint(value);
    counts.merge(Double.doubleToLongBits(value + 0.0) >>> droppedBits, 1L, Long::sum);
    shrink();
  }

  @Override
  public Distribution merge(Distribution other) {
    dropBits(Math.max(0, other.droppedBits - droppedBits));
    int finer = droppedBits - other.droppedBits;
    other.counts.forEach((key, rows) -> counts.merge(key >>> finer, rows, Long::sum));
    moments.addAll(other.moments);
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
    return moments.count();
  }

  double standardDeviation() {
    return count() < 2 ? 0 : Math.sqrt(moments.variance(1));
  }

  Range range() {
    return new Range(moments.min(), moments.max());
  }

  boolean exact() {
    return droppedBits == 0;
  }

  /** Whether every value is a whole number. */
  boolean whole() {
    return whole;
  }

  Frequencies frequencies() {
    Long[] keys = counts.keySet().toArray(Long[]::new);
    Arrays.sort(keys, (a, b) -> Double.compare(middle(a), middle(b)));
    return new Frequencies(
        Arrays.stream(keys).mapToDouble(this::middle).toArray(),
        Arrays.stream(keys).mapToLong(key -> counts.getOrDefault(key, 0L)).toArray());
  }

  private double middle(long key) {
    long half = exact() ? 0 : 1L << (droppedBits - 1);
    return Math.max(
        moments.min(),
        Math.min(moments.max(), Double.longBitsToDouble((key << droppedBits) | half)));
  }
}
