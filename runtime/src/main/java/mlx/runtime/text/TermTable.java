package mlx.runtime.text;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import mlx.runtime.common.Seeds;
import org.jspecify.annotations.Nullable;

/**
 * Counts of byte strings, such as words or levels, in numbered groups. It is a few flat arrays, so
 * that a look-up allocates nothing and millions of terms are cheap to hold and to send. Terms are
 * numbered from 0 in the order of their arrival.
 */
public final class TermTable implements Serializable {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** A term of up to this many bytes is wholly in its head. */
  private static final int SHORT = 7;

  private byte[] bytes = new byte[256];
  private int[] starts = new int[17];
  private int[] groups = new int[16];
  private long[] counts = new long[16];
  private int size;

  /**
   * Open addressing, two longs to a slot: a term's hash above its number plus one, and then its
   * head. Most words are short, and are found without a look at the other arrays.
   */
  private transient volatile long @Nullable [] index;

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
    return starts[size] + 64L * size;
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
    long head = head(text, from, to);
    return (int) slots[locate(slots, hash(group, head, text, from, to), head, text, from, to)] - 1;
  }

  /** The term's number, which it is given, with a count of zero, if it is new. */
  public int intern(int group, byte[] text, int from, int to) {
    long[] slots = index();
    long head = head(text, from, to);
    int hash = hash(group, head, text, from, to);
    int at = locate(slots, hash, head, text, from, to);
    if (slots[at] != 0) {
      return (int) slots[at] - 1;
    }
    int term = append(group, text, from, to);
    slots[at] = ((long) hash << 32) | (term + 1);
    slots[at + 1] = head;
    if (3L * size > slots.length) {
      index = widen(slots);
    }
    return term;
  }

  /** The first few bytes, under a byte for the length. */
  private static long head(byte[] text, int from, int to) {
    int length = Math.min(to - from, SHORT);
    long bits = 0;
    if (from + Long.BYTES <= text.length) {
      bits = (long) LONGS.get(text, from) & ((1L << (Byte.SIZE * length)) - 1);
    } else {
      for (int i = 0; i < length; i++) {
        bits |= (text[from + i] & 0xffL) << (Byte.SIZE * i);
      }
    }
    return bits | ((long) Math.min(to - from, Byte.MAX_VALUE) << (Byte.SIZE * SHORT));
  }

  /** The group is added last, times an odd number, so equal bytes and hashes mean equal groups. */
  private static int hash(int group, long head, byte[] text, int from, int to) {
    long bits = Seeds.hash(0, head);
    for (int at = from + SHORT; at < to; at += SHORT) {
      bits = Seeds.hash(0, bits ^ head(text, at, to));
    }
    return (int) bits + group * 0x9e3779b9;
  }

  private int locate(long[] slots, int hash, long head, byte[] text, int from, int to) {
    int at = firstSlot(slots, hash);
    for (long slot = slots[at]; slot != 0; slot = slots[at]) {
      int term = (int) slot - 1;
      if ((int) (slot >> 32) == hash
          && slots[at + 1] == head
          && (to - from <= SHORT
              || Arrays.equals(bytes, starts[term], starts[term + 1], text, from, to))) {
        break;
      }
      at = (at + 2) & (slots.length - 1);
    }
    return at;
  }

  private static int firstSlot(long[] slots, int hash) {
    return (hash << 1) & (slots.length - 1);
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
      long[] slots = new long[Integer.highestOneBit(3 * size + 16) * 2];
      for (int term = 0; term < size; term++) {
        place(
            slots,
            ((long) hash(term) << 32) | (term + 1),
            head(bytes, starts[term], starts[term + 1]));
      }
      index = slots;
    }
    return index;
  }

  private int hash(int term) {
    int from = starts[term];
    int to = starts[term + 1];
    return hash(groups[term], head(bytes, from, to), bytes, from, to);
  }

  private static long[] widen(long[] slots) {
    long[] wider = new long[2 * slots.length];
    for (int at = 0; at < slots.length; at += 2) {
      if (slots[at] != 0) {
        place(wider, slots[at], slots[at + 1]);
      }
    }
    return wider;
  }

  private static void place(long[] slots, long slot, long head) {
    int at = firstSlot(slots, (int) (slot >> 32));
    while (slots[at] != 0) {
      at = (at + 2) & (slots.length - 1);
    }
    slots[at] = slot;
    slots[at + 1] = head;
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
      shards.get((int) ((Integer.toUnsignedLong(hash(term)) * number) >>> 32)).copy(this, term);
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
