package mlx.client;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** A connection that carries frames: a type, a length and that many bytes. */
public final class Wire implements Closeable {
  private static final int HEADER_BYTES = 5;
  private static final int MAX_BODY_BYTES = 1 << 26;
  private static final FrameType[] TYPES = FrameType.values();

  /** One message. */
  public record WireFrame(FrameType type, byte[] body) {
    /** The body as words, each of which was ended by a NUL. */
    public List<String> words() {
      List<String> words = new ArrayList<>();
      int start = 0;
      for (int i = 0; i < body.length; i++) {
        if (body[i] == 0) {
          words.add(new String(body, start, i - start, StandardCharsets.UTF_8));
          start = i + 1;
        }
      }
      return words;
    }
  }

  private final SocketChannel channel;

  public Wire(SocketChannel channel) {
    this.channel = channel;
  }

  /** Sends words, which hold no NUL as they come from arguments, paths and the environment. */
  public void send(FrameType type, List<String> words) throws IOException {
    StringBuilder text = new StringBuilder();
    for (String word : words) {
      text.append(word).append('\0');
    }
    byte[] body = text.toString().getBytes(StandardCharsets.UTF_8);
    send(type, body, 0, body.length);
  }

  /** Sends bytes, from any thread. */
  public synchronized void send(FrameType type, byte[] bytes, int offset, int length)
      throws IOException {
    ByteBuffer frame = ByteBuffer.allocate(HEADER_BYTES + length);
    frame.put(code(type)).putInt(length).put(bytes, offset, length).flip();
    // A channel closes itself when an interrupted thread uses it, and Spark interrupts its tasks.
    boolean interrupted = Thread.interrupted();
    try {
      while (frame.hasRemaining()) {
        channel.write(frame);
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  @SuppressWarnings("EnumOrdinal") // The order of the types is the format.
  private static byte code(FrameType type) {
    return (byte) type.ordinal();
  }

  /** Waits for the next frame; a closed connection is an {@link EOFException}. */
  public WireFrame receive() throws IOException {
    ByteBuffer header = read(HEADER_BYTES);
    int code = header.get(0);
    int length = header.getInt(1);
    if (code < 0 || code >= TYPES.length || length < 0 || length > MAX_BODY_BYTES) {
      throw new IOException("not an mlx message");
    }
    return new WireFrame(TYPES[code], read(length).array());
  }

  private ByteBuffer read(int length) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(length);
    while (buffer.hasRemaining()) {
      if (channel.read(buffer) < 0) {
        throw new EOFException("the connection was closed");
      }
    }
    return buffer;
  }

  /** Tells the other side that nothing more will be sent. */
  void shutdownOutput() throws IOException {
    channel.shutdownOutput();
  }

  /** Discards whatever arrives until the other side closes. */
  void awaitClose() {
    ByteBuffer ignored = ByteBuffer.allocate(1 << 16);
    try {
      while (channel.read(ignored) >= 0) {
        ignored.clear();
      }
    } catch (IOException e) {
      // A reset connection is closed too.
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      // Nothing is buffered, so nothing is lost.
    }
  }
}
