package mlx.stats;

import java.io.Serializable;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.common.Seeds;
import org.jspecify.annotations.Nullable;

/**
 * How often each value occurs, by a 64-bit key. Past its capacity it keeps only the values whose
 * hash starts with enough zeros (Gibbons' distinct sampling), so that what it holds depends on the
 * values alone and not on their order or partitioning.
 */
final class ValueCounts implements Serializable {
  /** A value with its number of rows; {@code text} is set for text alone. */
  record Entry(long key, long rows, @Nullable String text) {}

  private final int capacity;
  private long[] keys = new long[8];
  private long[] counts = new long[8];
  private @Nullable String[] texts = new String[8];
  private int size;
  private int zeros;

  ValueCounts(int capacity) {
    this.capacity = capacity;
  }

  /** Counts a value. Its text, if any, is asked for only when the value is new. */
  void add(long key, long rows, Supplier<@Nullable String> text) {
    long hash = Seeds.hash(0, key);
    if (Long.numberOfLeadingZeros(hash) < zeros) {
      return;
    }
    int slot = slot(key, hash);
    boolean fresh = counts[slot] == 0;
    counts[slot] += rows;
    if (fresh) {
      keys[slot] = key;
      texts[slot] = text.get();
      if (2 * ++size > keys.length) {
        rebuild(2 * keys.length);
      }
      while (size > capacity) {
        zeros++;
        rebuild(keys.length);
      }
    }
  }

  void add(ValueCounts other) {
    if (other.zeros > zeros) {
      zeros = other.zeros;
      rebuild(keys.length);
    }
    // Adding in another table's slot order would pile up in a table that is still small.
    if (other.keys.length > keys.length) {
      rebuild(other.keys.length);
    }
    other.entries().forEach(entry -> add(entry.key(), entry.rows(), entry::text));
  }

  private int slot(long key, long hash) {
    int slot = (int) hash & (keys.length - 1);
    while (counts[slot] != 0 && keys[slot] != key) {
      slot = (slot + 1) & (keys.length - 1);
    }
    return slot;
  }

  private void rebuild(int length) {
    long[] oldKeys = keys;
    long[] oldCounts = counts;
    @Nullable String[] oldTexts = texts;
    keys = new long[length];
    counts = new long[length];
    texts = new String[length];
    size = 0;
    for (int i = 0; i < oldKeys.length; i++) {
      long hash = Seeds.hash(0, oldKeys[i]);
      if (oldCounts[i] != 0 && Long.numberOfLeadingZeros(hash) >= zeros) {
        int slot = slot(oldKeys[i], hash);
        keys[slot] = oldKeys[i];
        counts[slot] = oldCounts[i];
        texts[slot] = oldTexts[i];
        size++;
      }
    }
  }

  /** Whether it holds every value. */
  boolean isExact() {
    return zeros == 0;
  }

  long distinct() {
    return (long) size << zeros;
  }

  Stream<Entry> entries() {
    return IntStream.range(0, keys.length)
        .filter(i -> counts[i] != 0)
        .mapToObj(i -> new Entry(keys[i], counts[i], texts[i]));
  }
}
