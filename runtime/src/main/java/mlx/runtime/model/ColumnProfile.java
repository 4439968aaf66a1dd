package mlx.runtime.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import mlx.runtime.column.ColumnType;

/**
 * How one column was distributed in training, to compare later data with.
 *
 * @param missing the share of rows with no value
 * @param low the first percentile of a number, and {@code high} the last
 * @param edges for a number, the rising cuts between bins; a bin holds its lower edge
 * @param levels for a category, its levels; empty for a number
 * @param shares of the values that are present: for each bin, or for each level and then for all
 *     the levels that were too rare to list
 */
public record ColumnProfile(
    String column,
    ColumnType type,
    double missing,
    double low,
    double high,
    List<Double> edges,
    List<String> levels,
    List<Double> shares)
    implements Serializable {
  private static final int BINS = 10;

  /** The profile of numbers, cut at their deciles. NaN is a missing value. */
  public static ColumnProfile ofNumbers(String column, ColumnType type, double[] values) {
    double[] sorted =
        DoubleStream.of(values).filter(value -> !Double.isNaN(value)).sorted().toArray();
    int n = sorted.length;
    if (n == 0) {
      return new ColumnProfile(column, type, 1, 0, 0, List.of(), List.of(), List.of(1.0));
    }
    // A value that fills several deciles gets a bin to itself, so that a rare flag is still seen.
    DoubleStream.Builder cuts = DoubleStream.builder();
    for (int bin = 1; bin < BINS; bin++) {
      double cut = sorted[bin * n / BINS];
      cuts.add(cut);
      if (cut == sorted[(bin - 1) * n / BINS] && cut < sorted[n - 1]) {
        cuts.add(Math.nextUp(cut));
      }
    }
    double[] edges = cuts.build().filter(cut -> cut > sorted[0]).sorted().distinct().toArray();
    double[] counts = new double[edges.length + 1];
    for (double value : sorted) {
      int found = Arrays.binarySearch(edges, value);
      counts[found >= 0 ? found + 1 : -found - 1]++;
    }
    return new ColumnProfile(
        column,
        type,
        1 - (double) n / values.length,
        sorted[n / 100],
        sorted[n - 1 - n / 100],
        DoubleStream.of(edges).boxed().toList(),
        List.of(),
        DoubleStream.of(counts).map(count -> count / n).boxed().toList());
  }

  public boolean categorical() {
    return !levels.isEmpty();
  }
}
