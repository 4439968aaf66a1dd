package mlx.assess;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import mlx.runtime.column.Column;
import mlx.runtime.column.LevelIndex;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.Reporter;
import mlx.runtime.column.SparseColumn;
import mlx.runtime.common.Labels;
import mlx.runtime.feature.FeatureEncoder;
import mlx.runtime.model.ColumnProfile;
import org.jspecify.annotations.Nullable;

/** Counts one column's values in the bins of its training profile. */
final class BinCounter {
  private static final int NAMED_LEVELS = 10;

  /**
   * The rows for each of the profile's shares, and those with no value.
   *
   * @param unlisted the first few, in sorted order, of the levels that the profile does not list
   */
  record Counts(long[] bins, long missing, List<String> unlisted) implements Serializable {
    Counts plus(Counts other) {
      return new Counts(
          IntStream.range(0, bins.length).mapToLong(i -> bins[i] + other.bins[i]).toArray(),
          missing + other.missing,
          Stream.concat(unlisted.stream(), other.unlisted.stream())
              .distinct()
              .sorted()
              .limit(NAMED_LEVELS)
              .toList());
    }

    Counts named(UnaryOperator<String> naming) {
      return new Counts(bins, missing, unlisted.stream().map(naming).toList());
    }

    long rows() {
      return LongStream.of(bins).sum() + missing;
    }
  }

  private final double[] edges;
  private final @Nullable LevelIndex levels;
  private final long[] bins;
  private final SortedSet<String> unlisted = new TreeSet<>();
  private long missing;

  BinCounter(ColumnProfile profile) {
    edges = profile.edges().stream().mapToDouble(Double::doubleValue).toArray();
    levels = profile.categorical() ? new LevelIndex(profile.levels(), false, false) : null;
    bins = new long[profile.shares().size()];
  }

  /** Counts a feature's cells; {@code names} has what to call each if it is a new level. */
  void add(Column cells, Column names) {
    NumberColumn values =
        levels != null ? levels.codes(cells, Reporter.NONE) : FeatureEncoder.numbers(cells);
    for (int row = 0; row < cells.size(); row++) {
      if (levels != null) {
        addLevel(values.number(row), names, row);
      } else if (cells instanceof SparseColumn vectors && !vectors.isMissing(row)) {
        addNumber(vectors.entries(row));
      } else {
        addNumber(values.number(row));
      }
    }
  }

  void addNumber(double value) {
    if (Double.isNaN(value)) {
      missing++;
    } else {
      int found = Arrays.binarySearch(edges, value);
      bins[found >= 0 ? found + 1 : -found - 1]++;
    }
  }

  private void addLevel(double code, Column names, int row) {
    if (Double.isNaN(code)) {
      missing++;
      return;
    }
    bins[(int) code]++;
    Object name = code == bins.length - 1 ? names.exact(row) : null;
    if (name != null && unlisted.add(Labels.of(name)) && unlisted.size() > NAMED_LEVELS) {
      unlisted.remove(unlisted.last());
    }
  }

  Counts counts() {
    return new Counts(bins, missing, List.copyOf(unlisted));
  }
}
