package mlx.table.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.parquet.bytes.BytesInput;
import org.xerial.snappy.Snappy;

/** A Parquet page in the making, in the encodings that the format's specification defines. */
final class PageBytes {
  /** Shorter runs are cheaper to pack than to describe. */
  private static final int SHORTEST_RUN = 16;

  private static final int GROUP = 8;

  /** The most groups that a header of one byte can count. */
  private static final int MOST_GROUPS = 63;

  private ByteBuffer buffer = ByteBuffer.allocate(1 << 12).order(ByteOrder.LITTLE_ENDIAN);

  /** The buffer, with room for this many more bytes. */
  ByteBuffer reserve(long bytes) {
    if (buffer.remaining() < bytes) {
      int size = Math.toIntExact(Math.max(buffer.position() + bytes, buffer.capacity() * 2L));
      buffer = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
    }
    return buffer;
  }

  /** Repetition or definition levels, which are left out if they can only be 0. */
  void levels(int[] levels, int count, int highest) {
    if (highest > 0) {
      int start = reserve(Integer.BYTES).position();
      buffer.putInt(0);
      hybrid(levels, count, bitsFor(highest));
      buffer.putInt(start, buffer.position() - start - Integer.BYTES);
    }
  }

  /** Indices into a dictionary of this size. */
  void codes(int[] codes, int count, int size) {
    int bits = Math.max(1, bitsFor(size - 1));
    reserve(1).put((byte) bits);
    hybrid(codes, count, bits);
  }

  private static int bitsFor(int highest) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(highest);
  }

  /** The hybrid of run-length encoding and bit packing. */
  private void hybrid(int[] values, int count, int bits) {
    reserve((count / GROUP + 2L) * (bits + 2));
    int pending = 0;
    int i = 0;
    while (i < count) {
      int end = i + 1;
      while (end < count && values[end] == values[i]) {
        end++;
      }
      if (end - i >= SHORTEST_RUN) {
        packedRun(values, pending, i, bits);
        repeatedRun(values[i], end - i, bits);
        i = end;
        pending = end;
      } else {
        i = Math.min(count, i + GROUP);
        if (i - pending == GROUP * MOST_GROUPS) {
          packedRun(values, pending, i, bits);
          pending = i;
        }
      }
    }
    packedRun(values, pending, count, bits);
  }

  private void repeatedRun(int value, int length, int bits) {
    int header = length << 1;
    for (; header > 0x7f; header >>>= 7) {
      buffer.put((byte) (header | 0x80));
    }
    buffer.put((byte) header);
    for (int shift = 0; shift < bits; shift += Byte.SIZE) {
      buffer.put((byte) (value >>> shift));
    }
  }

  private void packedRun(int[] values, int from, int to, int bits) {
    if (from < to) {
      buffer.put((byte) ((to - from + GROUP - 1) / GROUP * 2 + 1));
      pack(values, from, to, bits);
    }
  }

  /** Packs whole groups of eight, the last of them filled with zeros. */
  void pack(int[] values, int from, int to, int bits) {
    int bytes = (to - from + GROUP - 1) / GROUP * bits;
    int end = reserve(bytes + Integer.BYTES).position() + bytes;
    ByteBuffer out = buffer;
    long word = 0;
    int held = 0;
    for (int i = from; i < to; i++) {
      word |= (long) values[i] << held;
      held += bits;
      if (held >= Integer.SIZE) {
        out.putInt((int) word);
        word >>>= Integer.SIZE;
        held -= Integer.SIZE;
      }
    }
    for (; out.position() < end; word >>>= Byte.SIZE) {
      out.put((byte) word);
    }
  }

  int size() {
    return buffer.position();
  }

  /** The page compressed with Snappy. This one is then empty again. */
  BytesInput compress() throws IOException {
    byte[] packed = new byte[Snappy.maxCompressedLength(size())];
    int length = Snappy.compress(buffer.array(), 0, size(), packed, 0);
    buffer.clear();
    return BytesInput.from(packed, 0, length);
  }
}
