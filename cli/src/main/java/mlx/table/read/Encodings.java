package mlx.table.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import mlx.runtime.common.MlxException;
import org.apache.commons.io.input.ReaderInputStream;

/** Tells a text file's encoding, and gives its content as UTF-8. */
public final class Encodings {
  private static final Charset WINDOWS = Charset.forName("windows-1252");
  private static final String MAC = "x-MacRoman";
  private static final int SAMPLE_BYTES = 1 << 16;
  private static final String USUAL_SIGNS = "\u00a0‘’“”–—…€£°©®«»";

  /** Text that was taken for UTF-8 and is not. */
  public static final class NotUtf8 extends RuntimeException {
    public final long line;
    final byte[] around;

    NotUtf8(long line, byte[] around) {
      super("line " + line);
      this.line = line;
      this.around = around;
    }
  }

  private Encodings() {}

  /** What the first bytes say, by a byte order mark or by their zeros; otherwise UTF-8. */
  public static Charset detect(byte[] head) {
    String start = new String(head, 0, Math.min(head.length, 4), ISO_8859_1);
    if (start.equals("\377\376\0\0") || start.equals("\0\0\376\377")) {
      return Charset.forName("UTF-32");
    } else if (start.startsWith("\377\376") || start.startsWith("\376\377")) {
      return StandardCharsets.UTF_16;
    }
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.max(zeros[0], zeros[1]) > Math.max(1, head.length / 8)
        && Math.min(zeros[0], zeros[1]) * 8 < Math.max(zeros[0], zeros[1])) {
      return zeros[1] > zeros[0] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
    }
    return UTF_8;
  }

  /** The content without its byte order mark. UTF-8 is passed on unchecked; the rest is strict. */
  public static InputStream open(Input input, Charset charset) throws IOException {
    InputStream raw = input.open();
    try {
      InputStream in =
          new BufferedInputStream(
              charset.equals(UTF_8)
                  ? raw
                  : ReaderInputStream.builder()
                      .setReader(new InputStreamReader(raw, charset.newDecoder()))
                      .setCharset(UTF_8)
                      .get());
      in.mark(3);
      if (!new String(in.readNBytes(3), UTF_8).equals("\ufeff")) {
        in.reset();
      }
      return in;
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  /** Throws {@link NotUtf8} unless these whole lines are UTF-8. */
  public static void check(byte[] b, int from, int to, long firstLine) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(b, from, to - from);
    CharBuffer out = CharBuffer.allocate(Math.min(1 << 14, to - from + 2));
    CoderResult result;
    do {
      result = decoder.decode(in, out.clear(), true);
    } while (result.isOverflow());
    if (result.isError()) {
      int bad = in.position();
      long line =
          firstLine + (new String(b, from, bad - from, ISO_8859_1) + "?").lines().count() - 1;
      throw new NotUtf8(
          line,
          Arrays.copyOfRange(
              b, Math.max(from, bad - SAMPLE_BYTES), Math.min(to, bad + SAMPLE_BYTES)));
    }
  }

  /** The one-byte encoding that makes most sense of the text, unless it is damaged UTF-8. */
  public static Charset legacy(NotUtf8 found, String name) {
    String asUtf8 = new String(found.around, UTF_8);
    long bad = asUtf8.chars().filter(c -> c == 0xfffd).count();
    if (asUtf8.chars().filter(c -> c > 0x7f).count() - bad >= bad) {
      throw notUtf8(found, name);
    }
    Charset best =
        Charset.isSupported(MAC)
                && sense(found.around, Charset.forName(MAC)) > sense(found.around, WINDOWS)
            ? Charset.forName(MAC)
            : WINDOWS;
    if (new String(found.around, best).indexOf(0xfffd) >= 0) {
      throw notUtf8(found, name);
    }
    return best;
  }

  public static MlxException notUtf8(NotUtf8 found, String name) {
    return MlxException.badData(
        name + ", line " + found.line + ": not valid UTF-8",
        "Correct the line, or name the file's encoding with --encoding.");
  }

  /** Scores each character beyond ASCII by how well it sits between its neighbours. */
  private static int sense(byte[] bytes, Charset charset) {
    String text = " " + new String(bytes, charset) + " ";
    int score = 0;
    for (int i = 1; i < text.length() - 1; i++) {
      char c = text.charAt(i);
      if (c < 0x80) {
        continue;
      }
      char before = text.charAt(i - 1);
      char after = text.charAt(i + 1);
      boolean inWord = Character.isLetter(before) && Character.isLetter(after);
      if (c == 0xfffd) {
        score -= 10;
      } else if (c >= 0xc0 && c <= 0xff && Character.isLowerCase(c)) {
        score += Character.isLetter(before) || Character.isLetter(after) ? 2 : 0;
      } else if (Character.isUpperCase(c)) {
        score +=
            Character.isLowerCase(before) ? -2 : Character.isLetter(after) && c <= 0xff ? 2 : 0;
      } else if (USUAL_SIGNS.indexOf(c) >= 0) {
        score += !inWord || c == 0xa0 || (c == '’' && "stdlmrv".indexOf(after) >= 0) ? 2 : 0;
      } else {
        score--;
      }
    }
    return score;
  }

  public static String describe(Charset charset) {
    return charset.name().equals(MAC)
        ? "Mac Roman"
        : charset.equals(WINDOWS) ? "Windows-1252" : charset.name();
  }
}
