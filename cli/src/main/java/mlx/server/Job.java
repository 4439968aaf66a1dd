package mlx.server;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import mlx.client.FrameType;
import mlx.client.Request;
import mlx.client.Wire;
import mlx.command.Mlx;
import mlx.core.Notes;
import mlx.runtime.common.MlxException;

/** One client's command, from its request to its exit status. */
final class Job {
  private static final long CLEAN_UP_MILLIS = 2_000;

  private final Wire wire;
  private final Request request;
  private final RemoteProcess client;
  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile boolean ended;

  Job(Wire wire, Request request) {
    this.wire = wire;
    this.request = request;
    this.client = new RemoteProcess(wire, request);
  }

  /**
   * Runs the command on this thread.
   *
   * @param onOutOfMemory run before the client hears, so that its next command finds a new server
   * @param onStuck run if the command was cancelled and does not stop
   */
  void run(Runnable onOutOfMemory, Runnable onStuck) throws IOException {
    wire.send(FrameType.STARTED, List.of());
    Thread watcher = new Thread(() -> watch(onStuck), "mlx-caller");
    watcher.setDaemon(true);
    watcher.start();
    try {
      int status = Mlx.serve(client.caller(), request.arguments(), onOutOfMemory);
      if (!ended) {
        wire.send(FrameType.EXIT, List.of(Integer.toString(status)));
      }
    } finally {
      finished.countDown();
    }
  }

  private void watch(Runnable onStuck) {
    client.listen();
    if (finished.getCount() > 0) {
      client.cancel();
      awaitEnd();
      if (finished.getCount() > 0) {
        onStuck.run();
      }
    }
    wire.close();
  }

  /** Ends the command early, and tells its caller why. */
  void fail(MlxException reason) {
    ended = true;
    client.cancel();
    new Notes(client.caller().err(), "mlx", Notes.Verbosity.NORMAL).error(reason);
    try {
      wire.send(FrameType.EXIT, List.of(Integer.toString(reason.status().code())));
    } catch (IOException e) {
      // The caller has already disconnected.
    }
    awaitEnd();
  }

  private void awaitEnd() {
    try {
      finished.await(CLEAN_UP_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
