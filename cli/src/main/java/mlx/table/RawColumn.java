package mlx.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A column of text, as a list of distinct fields and a code for each row. Most columns repeat a few
 * values, which are then examined, converted and stored only once.
 */
public final class RawColumn {
  /** Arrays that fields are taken from have this many bytes to spare, so as to be read by words. */
  public static final int SLACK = Long.BYTES;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long MIXER = 0x9E3779B97F4A7C15L;
  private static final int ROWS_BEFORE_GIVING_UP = 2048;
  private static final int START = 8;

  private byte[] bytes = new byte[START * Long.BYTES];
  private int[] ends = new int[START + 1];
  private int[] counts = new int[START];
  private final BitSet quoted = new BitSet();
  private int distinct;
  private int[] codes = new int[START];
  private int rows;

  /** Pairs of a key and its code plus one; null once the column has proved to have few repeats. */
  private long @Nullable [] table = new long[START * 4];

  /** Adds a row, from an array that has {@link #SLACK} bytes or more from {@code from} on. */
  public void add(byte[] b, int from, int to, boolean inQuotes) {
    long[] slots = table;
    int code = slots == null ? append(b, from, to, inQuotes) : find(slots, b, from, to, inQuotes);
    repeat(code);
  }

  /** Adds a row that has the field of this code. */
  public void repeat(int code) {
    if (rows == codes.length) {
      codes = Arrays.copyOf(codes, rows * 2);
    }
    codes[rows++] = code;
    counts[code]++;
  }

  public void add(String text, boolean inQuotes) {
    byte[] b = text.getBytes(UTF_8);
    add(Arrays.copyOf(b, b.length + SLACK), 0, b.length, inQuotes);
  }

  /** Adds empty fields until the column has this many rows. */
  public void pad(int wanted) {
    if (rows < wanted) {
      add(bytes, 0, 0, false);
      int empty = codes[rows - 1];
      if (wanted > codes.length) {
        codes = Arrays.copyOf(codes, Math.max(wanted, rows * 2));
      }
      Arrays.fill(codes, rows, wanted, empty);
      counts[empty] += wanted - rows;
      rows = wanted;
    }
  }

  private int find(long[] slots, byte[] b, int from, int to, boolean inQuotes) {
    long key = key(b, from, to, inQuotes);
    int slot = slot(key, slots);
    for (; slots[slot + 1] != 0; slot = (slot + 2) & (slots.length - 1)) {
      int code = (int) slots[slot + 1] - 1;
      if (slots[slot] == key
          && (key >= 0 || Arrays.equals(b, from, to, bytes, ends[code], ends[code + 1]))) {
        return code;
      }
    }
    int code = append(b, from, to, inQuotes);
    slots[slot] = key;
    slots[slot + 1] = code + 1L;
    if (distinct * 4 > slots.length) {
      table = rows > ROWS_BEFORE_GIVING_UP && distinct > rows * 0.9 ? null : grown(slots);
    }
    return code;
  }

  /** A short field itself, or the hash of a longer one with the sign bit set. */
  private static long key(byte[] b, int from, int to, boolean inQuotes) {
    long quoteBit = inQuotes ? 1L << 62 : 0;
    if (to - from < Long.BYTES) {
      long word = (long) WORDS.get(b, from) & ((1L << (Byte.SIZE * (to - from))) - 1);
      return word | ((long) (to - from) << 56) | quoteBit;
    }
    long hash = (long) WORDS.get(b, to - Long.BYTES) * MIXER;
    for (int i = from; i < to - Long.BYTES; i += Long.BYTES) {
      hash = (Long.rotateLeft(hash, 29) ^ (long) WORDS.get(b, i)) * MIXER;
    }
    return (hash >>> 2) | quoteBit | Long.MIN_VALUE;
  }

  private static int slot(long key, long[] slots) {
    return (int) ((key * MIXER) >>> Long.numberOfLeadingZeros(slots.length - 1L)) & ~1;
  }

  private static long[] grown(long[] old) {
    long[] slots = new long[old.length * 2];
    for (int i = 0; i < old.length; i += 2) {
      if (old[i + 1] != 0) {
        int slot = slot(old[i], slots);
        while (slots[slot + 1] != 0) {
          slot = (slot + 2) & (slots.length - 1);
        }
        slots[slot] = old[i];
        slots[slot + 1] = old[i + 1];
      }
    }
    return slots;
  }

  private int append(byte[] b, int from, int to, boolean inQuotes) {
    if (distinct == counts.length) {
      counts = Arrays.copyOf(counts, distinct * 2);
      ends = Arrays.copyOf(ends, distinct * 2 + 1);
    }
    int end = ends[distinct] + to - from;
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(end, bytes.length * 2));
    }
    System.arraycopy(b, from, bytes, ends[distinct], to - from);
    if (inQuotes) {
      quoted.set(distinct);
    }
    ends[++distinct] = end;
    return distinct - 1;
  }

  /** Takes back the last row of a sealed column. */
  public void removeLast() {
    if (--counts[codes[--rows]] == 0) {
      distinct--;
    }
  }

  /** Frees what only adding needs. */
  public void seal() {
    table = null;
  }

  public static boolean isSpace(byte b) {
    return b == ' ' || b == '\t';
  }

  public int rows() {
    return rows;
  }

  public int distinct() {
    return distinct;
  }

  /** Each row's code; the array may be longer than the column. */
  public int[] codes() {
    return codes;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int from(int code) {
    return ends[code];
  }

  public int to(int code) {
    return ends[code + 1];
  }

  /** Where the field starts, once spaces are left out. */
  public int trimmedFrom(int code) {
    int from = from(code);
    while (from < to(code) && isSpace(bytes[from])) {
      from++;
    }
    return from;
  }

  /** Where the field ends, once spaces are left out; never before {@code from}. */
  public int trimmedTo(int code, int from) {
    int to = to(code);
    while (to > from && isSpace(bytes[to - 1])) {
      to--;
    }
    return to;
  }

  public String text(int code) {
    return new String(bytes, from(code), to(code) - from(code), UTF_8);
  }

  public boolean isQuoted(int code) {
    return quoted.get(code);
  }

  public int count(int code) {
    return counts[code];
  }

  public int firstRow(int code) {
    int row = 0;
    while (codes[row] != code) {
      row++;
    }
    return row;
  }

  /** About how much memory the column takes. */
  public long size() {
    return bytes.length + (long) Integer.BYTES * (ends.length + counts.length + codes.length);
  }
}
