package mlx.server;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import mlx.client.FrameType;
import mlx.client.Request;
import mlx.client.Wire;
import mlx.core.Caller;
import mlx.core.Devices;

/** A client, seen from the server: its streams and devices, reached by calls over the wire. */
final class RemoteProcess implements Devices {
  private static final int CHUNK_BYTES = 1 << 16;
  private static final Wire.WireFrame DISCONNECTED =
      new Wire.WireFrame(FrameType.EXIT, new byte[0]);

  private final Wire wire;
  private final Caller caller;
  private final BlockingQueue<Wire.WireFrame> replies = new LinkedBlockingQueue<>();

  RemoteProcess(Wire wire, Request request) {
    this.wire = wire;
    OutputStream out = new BufferedOutputStream(new Stream(FrameType.OUT), CHUNK_BYTES);
    caller =
        Callers.of(request, InputStream.nullInputStream(), out, new Stream(FrameType.ERR), this);
  }

  Caller caller() {
    return caller;
  }

  /** Passes on the client's replies until it disconnects. */
  void listen() {
    try {
      while (true) {
        replies.add(wire.receive());
      }
    } catch (IOException e) {
      // Every connection ends this way.
    }
  }

  /** Cancels the command, even where it waits for the client. */
  void cancel() {
    try {
      caller.cancellation().cancel();
    } finally {
      replies.add(DISCONNECTED);
    }
  }

  @Override
  public synchronized void spool(Caller from, String device, Path file) throws IOException {
    wire.send(FrameType.SPOOL, List.of(device, file.toString()));
    awaitReply();
  }

  @Override
  public synchronized void deliver(Caller to, Path file, String device) throws IOException {
    wire.send(FrameType.DELIVER, List.of(file.toString(), device));
    awaitReply();
  }

  @Override
  public synchronized void willChangeFile() throws IOException {
    wire.send(FrameType.COMMIT, List.of());
    awaitReply();
  }

  private synchronized void print(byte[] bytes, int offset, int length) throws IOException {
    wire.send(FrameType.OUT, bytes, offset, length);
    awaitReply();
  }

  private void awaitReply() throws IOException {
    try {
      Wire.WireFrame reply = replies.take();
      if (reply.type() == FrameType.FAILED) {
        throw new IOException(reply.words().get(0));
      }
      if (reply.type() != FrameType.DONE) {
        replies.add(DISCONNECTED);
        throw new InterruptedIOException("the caller has gone");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  /** Standard output or standard error. */
  private final class Stream extends OutputStream {
    private final FrameType type;

    Stream(FrameType type) {
      this.type = type;
    }

    @Override
    public void write(int b) throws IOException {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      for (int done = 0; done < length; done += CHUNK_BYTES) {
        int size = Math.min(CHUNK_BYTES, length - done);
        if (type == FrameType.OUT) {
          print(bytes, offset + done, size);
        } else {
          wire.send(type, bytes, offset + done, size);
        }
      }
    }
  }
}
