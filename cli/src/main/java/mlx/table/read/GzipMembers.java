package mlx.table.read;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;

/**
 * Every member of a gzip file, with any padding of zeros passed over. The JDK's stream takes
 * whatever does not start a whole member for the end, and so loses the rest in silence.
 */
final class GzipMembers extends InputStream {
  private final BufferedInputStream packed;
  private InputStream member = nullInputStream();

  GzipMembers(BufferedInputStream packed) {
    this.packed = packed;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] b, int from, int length) throws IOException {
    int count;
    do {
      count = member.read(b, from, length);
    } while (count < 0 && nextMember());
    return count;
  }

  private boolean nextMember() throws IOException {
    int next;
    do {
      packed.mark(1);
      next = packed.read();
    } while (next == 0);
    if (next < 0) {
      return false;
    }
    packed.reset();
    member.close();
    member = new GzipCompressorInputStream(CloseShieldInputStream.wrap(packed));
    return true;
  }

  @Override
  public void close() throws IOException {
    try (packed) {
      member.close();
    }
  }
}
