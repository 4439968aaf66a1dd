package mlx.text;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.hash.Murmur3_x86_32;
import org.jspecify.annotations.Nullable;

/**
 * Counts of byte strings, such as words or levels, in numbered groups. It is a few flat arrays, so
 * that a look-up allocates nothing and millions of terms are cheap to hold and to send. Terms are
 * numbered from 0 in the order of their arrival.
 */
public final class TermTable implements Serializable {
  private static final int HASH_SEED = 42;

  private byte[] bytes = new byte[256];
  private int[] starts = new int[17];
  private int[] groups = new int[16];
  private long[] counts = new long[16];
  private int size;

  /** Open addressing: a hash in the upper half, a term's number plus one in the lower. */
  private transient long @Nullable [] index;

  /** MurmurHash3, as MLlib's HashingTF uses it. Stored recipes depend on it. */
  public static int hash(byte[] text, int from, int to) {
    return Murmur3_x86_32.hashUnsafeBytes2(
        text, (long) Platform.BYTE_ARRAY_OFFSET + from, to - from, HASH_SEED);
  }

  /** A table in which each distinct term has its position in the list as its number. */
  public static TermTable of(Collection<String> terms) {
    TermTable table = new TermTable();
    for (String term : terms) {
      byte[] text = term.getBytes(StandardCharsets.UTF_8);
      table.intern(0, text, 0, text.length);
    }
    return table;
  }

  public int size() {
    return size;
  }

  /** Roughly the memory that the terms take. */
  public long weight() {
    return starts[size] + 40L * size;
  }

  public int group(int term) {
    return groups[term];
  }

  public long count(int term) {
    return counts[term];
  }

  public byte[] bytes(int term) {
    return Arrays.copyOfRange(bytes, starts[term], starts[term + 1]);
  }

  public String text(int term) {
    return new String(bytes, starts[term], starts[term + 1] - starts[term], StandardCharsets.UTF_8);
  }

  public void increase(int term, long by) {
    counts[term] += by;
  }

  /** The term's number, or -1. */
  public int find(int group, byte[] text, int from, int to) {
    long[] slots = index();
    return (int) slots[locate(slots, keyHash(group, text, from, to), group, text, from, to)] - 1;
  }

  /** The term's number, which it is given, with a count of zero, if it is new. */
  public int intern(int group, byte[] text, int from, int to) {
    long[] slots = index();
    int hash = keyHash(group, text, from, to);
    int at = locate(slots, hash, group, text, from, to);
    if (slots[at] != 0) {
      return (int) slots[at] - 1;
    }
    int term = append(group, text, from, to);
    slots[at] = ((long) hash << 32) | (term + 1);
    if (2 * size > slots.length) {
      index = widen(slots);
    }
    return term;
  }

  private static int keyHash(int group, byte[] text, int from, int to) {
    return hash(text, from, to) + group * 0x9e3779b9;
  }

  private int locate(long[] slots, int hash, int group, byte[] text, int from, int to) {
    int mask = slots.length - 1;
    int at = hash & mask;
    for (long slot = slots[at]; slot != 0; slot = slots[at]) {
      int term = (int) slot - 1;
      if ((int) (slot >> 32) == hash
          && groups[term] == group
          && Arrays.equals(bytes, starts[term], starts[term + 1], text, from, to)) {
        break;
      }
      at = (at + 1) & mask;
    }
    return at;
  }

  private int append(int group, byte[] text, int from, int to) {
    if (size == groups.length) {
      resize(Math.max(16, 2 * size));
    }
    int end = Math.addExact(starts[size], to - from);
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length));
    }
    System.arraycopy(text, from, bytes, starts[size], to - from);
    groups[size] = group;
    starts[size + 1] = end;
    return size++;
  }

  private void resize(int terms) {
    starts = Arrays.copyOf(starts, terms + 1);
    groups = Arrays.copyOf(groups, terms);
    counts = Arrays.copyOf(counts, terms);
  }

  private long[] index() {
    if (index == null) {
      long[] slots = new long[Integer.highestOneBit(size + 8) * 4];
      for (int term = 0; term < size; term++) {
        place(slots, ((long) keyHash(term) << 32) | (term + 1));
      }
      index = slots;
    }
    return index;
  }

  private int keyHash(int term) {
    return keyHash(groups[term], bytes, starts[term], starts[term + 1]);
  }

  private static long[] widen(long[] slots) {
    long[] wider = new long[2 * slots.length];
    for (long slot : slots) {
      if (slot != 0) {
        place(wider, slot);
      }
    }
    return wider;
  }

  private static void place(long[] slots, long slot) {
    int at = (int) (slot >> 32) & (slots.length - 1);
    while (slots[at] != 0) {
      at = (at + 1) & (slots.length - 1);
    }
    slots[at] = slot;
  }

  /** Adds the other table's counts to this one's, and returns this. */
  public TermTable add(TermTable other) {
    for (int term = 0; term < other.size; term++) {
      int own = intern(other.groups[term], other.bytes, other.starts[term], other.starts[term + 1]);
      counts[own] += other.counts[term];
    }
    return this;
  }

  /** Deals the terms into tables, so that a term lands in the same one wherever it was counted. */
  public List<TermTable> shards(int number) {
    List<TermTable> shards = Stream.generate(TermTable::new).limit(number).toList();
    for (int term = 0; term < size; term++) {
      // The upper bits choose, since the lower ones will place the term in its shard's index.
      shards.get((int) ((Integer.toUnsignedLong(keyHash(term)) * number) >>> 32)).copy(this, term);
    }
    return shards;
  }

  private void copy(TermTable from, int term) {
    int own = append(from.groups[term], from.bytes, from.starts[term], from.starts[term + 1]);
    counts[own] = from.counts[term];
  }

  /**
   * The commonest terms of each group that were counted often enough: by group, then by falling
   * count, then by their bytes. A negative group is for totals, and is kept whole.
   */
  public TermTable commonest(int most, long minCount) {
    Map<Integer, Top> tops = new TreeMap<>();
    for (int term = 0; term < size; term++) {
      if (counts[term] >= minCount || groups[term] < 0) {
        tops.computeIfAbsent(groups[term], group -> new Top(most)).offer(term);
      }
    }
    TermTable kept = new TermTable();
    tops.values().forEach(top -> top.sorted().forEach(term -> kept.copy(this, term)));
    return kept;
  }

  private int compare(int one, int other) {
    return counts[one] != counts[other]
        ? Long.compare(counts[other], counts[one])
        : Arrays.compareUnsigned(
            bytes, starts[one], starts[one + 1], bytes, starts[other], starts[other + 1]);
  }

  /** The best terms so far. Once it has been full, most offers take one comparison. */
  private final class Top {
    private final int most;
    private final List<Integer> terms = new ArrayList<>();
    private int worst = -1;

    Top(int most) {
      this.most = most;
    }

    void offer(int term) {
      if (worst < 0 || compare(term, worst) < 0) {
        terms.add(term);
        if (terms.size() >= 2L * most) {
          worst = sorted().get(most - 1);
        }
      }
    }

    List<Integer> sorted() {
      terms.sort(TermTable.this::compare);
      terms.subList(Math.min(most, terms.size()), terms.size()).clear();
      return terms;
    }
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    if (groups.length > size) {
      bytes = Arrays.copyOf(bytes, starts[size]);
      resize(size);
    }
    out.defaultWriteObject();
  }
}
