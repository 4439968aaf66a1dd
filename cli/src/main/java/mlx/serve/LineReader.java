package mlx.serve;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import mlx.table.Limits;
import org.jspecify.annotations.Nullable;

/** Divides a stream into lines as they arrive, and never waits while it holds a whole one. */
final class LineReader {
  /**
   * A line without its end.
   *
   * @param number its place, from 1
   * @param text null if it was over the limit, and so was not kept
   */
  record InputLine(long number, byte @Nullable [] text) {
    String place() {
      return "line " + number;
    }

    /** Its text, unless that was over the limit. */
    byte[] bytes() {
      if (text == null) {
        throw Limits.recordTooLong(place());
      }
      return text;
    }
  }

  private final InputStream in;
  private final byte[] buffer = new byte[1 << 14];
  private ByteArrayOutputStream partial = new ByteArrayOutputStream();
  private long number;
  private boolean ended;

  LineReader(InputStream in) {
    this.in = in;
  }

  /** Waits for a line, and returns it with any that came with it; none at the end. */
  List<InputLine> next() throws IOException {
    List<InputLine> lines = new ArrayList<>();
    while (lines.isEmpty() && !ended) {
      int length = in.read(buffer);
      ended = length < 0;
      int from = 0;
      for (int i = 0; i < length; i++) {
        if (buffer[i] == '\n') {
          keep(from, i);
          lines.add(take());
          from = i + 1;
        }
      }
      if (!ended) {
        keep(from, length);
      } else if (partial.size() > 0) {
        lines.add(take());
      }
    }
    return lines;
  }

  private void keep(int from, int to) {
    if (partial.size() <= Limits.RECORD_BYTES) {
      partial.write(buffer, from, to - from);
    }
  }

  private InputLine take() {
    byte[] text = partial.size() > Limits.RECORD_BYTES ? null : partial.toByteArray();
    partial = new ByteArrayOutputStream();
    return new InputLine(++number, text);
  }
}
