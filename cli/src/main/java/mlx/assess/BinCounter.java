package mlx.assess;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import mlx.runtime.column.ColumnType;
import mlx.runtime.model.ColumnProfile;
import mlx.score.CellReader;
import org.apache.spark.sql.catalyst.InternalRow;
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
  private final Map<String, Integer> levels = new HashMap<>();
  private final long[] bins;
  private final SortedSet<String> unlisted = new TreeSet<>();
  private long missing;

  BinCounter(ColumnProfile profile) {
    edges = profile.edges().stream().mapToDouble(Double::doubleValue).toArray();
    for (int i = 0; i < profile.levels().size(); i++) {
      levels.put(profile.levels().get(i), i);
    }
    bins = new long[profile.shares().size()];
  }

  /** Counts a feature's cell; {@code names} reads what to call it if it is a new level. */
  void add(InternalRow row, CellReader cells, CellReader names) {
    if (!levels.isEmpty()) {
      addLevel(cells.key(row), names.key(row));
    } else if (cells.type() == ColumnType.SPARSE && !row.isNullAt(cells.ordinal())) {
      addNumber(row.getStruct(cells.ordinal(), 3).getArray(1).numElements());
    } else {
      addNumber(cells.number(row));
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

  private void addLevel(@Nullable Object key, @Nullable Object name) {
    if (key == null) {
      missing++;
      return;
    }
    Integer level = levels.get(CellReader.label(key));
    bins[level == null ? bins.length - 1 : level]++;
    if (level == null
        && name != null
        && unlisted.add(CellReader.label(name))
        && unlisted.size() > NAMED_LEVELS) {
      unlisted.remove(unlisted.last());
    }
  }

  Counts counts() {
    return new Counts(bins, missing, List.copyOf(unlisted));
  }
}
