package mlx.table.read;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.util.zip.GZIPOutputStream;
import mlx.table.Names;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;

/** The ways that a whole file may be compressed. */
public enum Compression {
  NONE,
  GZIP,
  BZIP2,
  ZSTD;

  private static final int BUFFER = 1 << 16;

  /** What a file's first bytes, read as Latin-1, say. */
  static Compression detect(String head) {
    if (head.startsWith("\037\213")) {
      return GZIP;
    } else if (head.startsWith("BZh")
        && (head.startsWith("1AY&SY", 4) || head.startsWith("\027rE8P", 4))) {
      return BZIP2;
    }
    boolean skippableFrame = head.startsWith("*M\030", 1);
    return head.startsWith("(\265/\375") || skippableFrame ? ZSTD : NONE;
  }

  /** What a file's extension asks for. */
  public static Compression of(String file) {
    return switch (extension(file)) {
      case "gz", "gzip" -> GZIP;
      case "bz2" -> BZIP2;
      case "zst", "zstd" -> ZSTD;
      default -> NONE;
    };
  }

  /** The extension that tells the format, which is "csv" for {@code a.csv.gz}. */
  public static String extensionUnder(String file) {
    return extension(of(file) == NONE ? file : file.substring(0, file.lastIndexOf('.')));
  }

  private static String extension(String file) {
    int dot = file.lastIndexOf('.');
    return dot > file.lastIndexOf('/') ? Names.fold(file.substring(dot + 1)) : "";
  }

  InputStream unpack(InputStream in) throws IOException {
    return switch (this) {
      case NONE -> in;
      case GZIP -> new GzipMembers(new BufferedInputStream(in, BUFFER));
      case BZIP2 -> new BZip2CompressorInputStream(new BufferedInputStream(in, BUFFER), true);
      case ZSTD -> new ZstdInputStreamNoFinalizer(new LastByteApart(in));
    };
  }

  /** zstd-jni misses the cut in a frame whose bytes all came in the same read as the one before. */
  private static final class LastByteApart extends PushbackInputStream {
    LastByteApart(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] b, int from, int length) throws IOException {
      int count = super.read(b, from, length);
      if (count > 1) {
        unread(b[from + --count]);
      }
      return count;
    }
  }

  public OutputStream pack(OutputStream out) throws IOException {
    return switch (this) {
      case NONE -> out;
      case GZIP -> new GZIPOutputStream(out, BUFFER);
      case BZIP2 -> new BZip2CompressorOutputStream(new BufferedOutputStream(out, BUFFER));
      case ZSTD -> new ZstdOutputStreamNoFinalizer(out);
    };
  }

  @Override
  public String toString() {
    return Names.fold(name());
  }
}
