package mlx.stats;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import mlx.engine.Partitions;
import mlx.runtime.column.Batch;

/**
 * Finds the k-th smallest of groups of keys, exactly, without sorting the table. Keys that fit in
 * memory take one pass. Others are counted in bins, and each further pass looks into one bin.
 */
public final class OrderStatistics {
  private static final int MEMORY = 1 << 20;
  private static final int MOST_BINS = 4096;

  /** Gives the keys of some rows. It may be sent to another machine. */
  public interface Keys extends Serializable {
    void of(Batch batch, KeySink sink);
  }

  public interface KeySink {
    void accept(int group, long key);
  }

  /** The key of a group that has {@code rank} others before it. */
  public record Query(int group, long rank) {}

  /** A key, with how many of its group are smaller and how many, itself included, are equal. */
  public record RankedKey(long key, long below, long equal) {}

  /** The keys of a group from low to high inclusive, and how many of the group lie below them. */
  private record KeyRange(int group, long low, long high, long below) implements Serializable {}

  private final Partitions<Batch> batches;
  private final Keys keys;
  private final int memory;
  private final List<KeyRange> wholes;
  private final Map<KeyRange, KeyCounts> first;

  public OrderStatistics(Partitions<Batch> batches, int groups, Keys keys) {
    this(batches, groups, keys, MEMORY);
  }

  /** Makes the first pass, holding about {@code memory} keys at most. */
  public OrderStatistics(Partitions<Batch> batches, int groups, Keys keys, int memory) {
    this.batches = batches;
    this.keys = keys;
    this.memory = memory;
    this.wholes =
        IntStream.range(0, groups)
            .mapToObj(group -> new KeyRange(group, Long.MIN_VALUE, Long.MAX_VALUE, 0))
            .toList();
    this.first = survey(wholes);
  }

  public long count(int group) {
    return Objects.requireNonNull(first.get(wholes.get(group))).count;
  }

  /** Answers the queries, whose ranks must be less than their groups' counts. */
  public Map<Query, RankedKey> find(Collection<Query> queries) {
    Map<Query, RankedKey> found = new HashMap<>();
    Map<Query, KeyRange> open = new HashMap<>();
    queries.forEach(query -> open.put(query, wholes.get(query.group)));
    Map<KeyRange, KeyCounts> surveyed = first;
    while (!open.isEmpty()) {
      for (Map.Entry<Query, KeyRange> search : open.entrySet()) {
        Query query = search.getKey();
        KeyCounts counts = Objects.requireNonNull(surveyed.get(search.getValue()));
        Bin bin = counts.binOf(query.rank - search.getValue().below);
        long below = search.getValue().below + bin.below;
        if (bin.low == bin.high) {
          found.put(query, new RankedKey(bin.low, below, bin.count));
        }
        search.setValue(new KeyRange(query.group, bin.low, bin.high, below));
      }
      open.keySet().removeIf(found::containsKey);
      surveyed = survey(open.values());
    }
    return found;
  }

  /** One pass over ranges, which are equal or disjoint. */
  private Map<KeyRange, KeyCounts> survey(Collection<KeyRange> wanted) {
    Comparator<KeyRange> order =
        Comparator.comparingInt(KeyRange::group).thenComparingLong(KeyRange::low);
    List<KeyRange> ranges = wanted.stream().distinct().sorted(order).toList();
    Map<KeyRange, KeyCounts> result = new HashMap<>();
    if (!ranges.isEmpty()) {
      int room = Math.max(16, memory / ranges.size());
      int groups = wholes.size();
      Keys source = keys;
      KeyCounts[] counted =
          batches.reduce(rows -> count(rows, source, ranges, groups, room), OrderStatistics::merge);
      Arrays.stream(counted).forEach(counts -> result.put(counts.range, counts));
    }
    return result;
  }

  private static KeyCounts[] count(
      Iterator<Batch> rows, Keys keys, List<KeyRange> ranges, int groups, int room) {
    KeyCounts[] ranged =
        ranges.stream().map(range -> new KeyCounts(range, room)).toArray(KeyCounts[]::new);
    long[] lows = ranges.stream().mapToLong(KeyRange::low).toArray();
    int[] starts = new int[groups + 1];
    ranges.forEach(range -> starts[range.group + 1]++);
    for (int group = 0; group < groups; group++) {
      starts[group + 1] += starts[group];
    }
    KeySink sink =
        (group, key) -> {
          int at = Arrays.binarySearch(lows, starts[group], starts[group + 1], key);
          at = at >= 0 ? at : ~at - 1;
          if (at >= starts[group] && key <= ranged[at].range.high) {
            ranged[at].add(key);
          }
        };
    rows.forEachRemaining(batch -> keys.of(batch, sink));
    return ranged;
  }

  private static KeyCounts[] merge(KeyCounts[] one, KeyCounts[] other) {
    for (int i = 0; i < one.length; i++) {
      one[i].addAll(other[i]);
    }
    return one;
  }

  private record Bin(long low, long high, long below, long count) {}

  /** The keys of a range: each of them while they are few, and then a histogram. */
  private static final class KeyCounts implements Serializable {
    private final KeyRange range;
    private final int room;
    private final int bins;
    private final int shift;
    private long count;
    private long[] keys = new long[16];
    private boolean sorted;
    private long[] counts = {};
    private long[] lows = {};
    private long[] highs = {};

    KeyCounts(KeyRange range, int room) {
      this.range = range;
      this.room = room;
      this.bins = Math.min(MOST_BINS, Integer.highestOneBit(room));
      int bits = Long.SIZE - Long.numberOfLeadingZeros(range.high - range.low);
      this.shift = Math.max(0, bits - Integer.numberOfTrailingZeros(bins));
    }

    private boolean isBinned() {
      return counts.length > 0;
    }

    void add(long key) {
      if (count == room) {
        startBinning();
      }
      if (isBinned()) {
        tally(key, key, 1);
      } else {
        if (count == keys.length) {
          keys = Arrays.copyOf(keys, Math.min(room, 2 * keys.length));
        }
        keys[(int) count] = key;
      }
      count++;
    }

    private void startBinning() {
      if (!isBinned()) {
        counts = new long[bins];
        lows = new long[bins];
        highs = new long[bins];
        Arrays.stream(keys, 0, (int) count).forEach(key -> tally(key, key, 1));
        keys = new long[0];
      }
    }

    private void tally(long low, long high, long number) {
      int bin = (int) ((low - range.low) >>> shift);
      lows[bin] = counts[bin] == 0 ? low : Math.min(lows[bin], low);
      highs[bin] = counts[bin] == 0 ? high : Math.max(highs[bin], high);
      counts[bin] += number;
    }

    void addAll(KeyCounts other) {
      if (!other.isBinned()) {
        Arrays.stream(other.keys, 0, (int) other.count).forEach(this::add);
        return;
      }
      startBinning();
      for (int bin = 0; bin < bins; bin++) {
        if (other.counts[bin] > 0) {
          tally(other.lows[bin], other.highs[bin], other.counts[bin]);
        }
      }
      count += other.count;
    }

    /** The narrowest known run of keys that holds this rank. */
    Bin binOf(long rank) {
      if (!isBinned()) {
        return equalsOf((int) rank);
      }
      long below = 0;
      int bin = 0;
      while (below + counts[bin] <= rank) {
        below += counts[bin++];
      }
      return new Bin(lows[bin], highs[bin], below, counts[bin]);
    }

    private Bin equalsOf(int rank) {
      if (!sorted) {
        Arrays.sort(keys, 0, (int) count);
        sorted = true;
      }
      int from = rank;
      int to = rank;
      while (from > 0 && keys[from - 1] == keys[rank]) {
        from--;
      }
      while (to < count && keys[to] == keys[rank]) {
        to++;
      }
      return new Bin(keys[rank], keys[rank], from, to - from);
    }
  }
}
