package mlx.server;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import mlx.client.Launcher;
import mlx.client.Request;
import mlx.client.Signal;
import mlx.client.Wire;
import mlx.core.ServerStatus;
import mlx.runtime.common.MlxException;

/** The resident JVM. It runs its clients' commands side by side, and leaves when it is idle. */
public final class Server {
  private static final Duration DEFAULT_IDLE = Duration.ofMinutes(15);
  private static final Duration TIDY_AFTER = Duration.ofSeconds(30);
  private static final long TICK_MILLIS = 1_000;

  private final Listener listener;
  private final boolean single;
  private final Duration patience;
  private final Jvm jvm;
  private final String build = Launcher.build();
  private final long born = System.nanoTime();
  private final Set<Job> running = new HashSet<>();
  private long lastBusy = born;
  private long served;
  private boolean retired;

  private Server(Listener listener, boolean single, Duration patience) {
    this.listener = listener;
    this.single = single;
    this.patience = patience;
    this.jvm = Jvm.takeOver(this::failAll);
  }

  /** Takes the socket's path, and "shared", or "single" to leave after one command. */
  public static void main(String[] arguments) throws InterruptedException {
    PrintStream out = System.out;
    PrintStream err = System.err;
    Server server;
    try {
      String idle = System.getenv("MLX_SERVER_IDLE");
      Duration patience = idle == null ? DEFAULT_IDLE : Duration.ofSeconds(Long.parseLong(idle));
      server =
          new Server(new Listener(Path.of(arguments[0])), arguments[1].equals("single"), patience);
    } catch (IOException | MlxException | NumberFormatException e) {
      err.println(e.getMessage());
      return;
    }
    Runtime.getRuntime().addShutdownHook(new Thread(server::stop));
    // The client that started the server waits for these to close.
    out.close();
    err.close();
    new Thread(server::accept, "mlx-listener").start();
    server.awaitRetirement();
    server.stop();
  }

  private void accept() {
    try {
      while (true) {
        Wire wire = listener.accept();
        new Thread(() -> converse(wire), "mlx-command").start();
      }
    } catch (IOException e) {
      retire();
    }
  }

  private void converse(Wire wire) {
    try (wire) {
      Wire.Frame opening = wire.receive();
      if (opening.signal() == Signal.RUN) {
        run(new Job(wire, Request.of(opening.words())));
        return;
      }
      wire.send(Signal.DONE, status().words());
      if (opening.signal() == Signal.STOP) {
        stop();
      }
    } catch (IOException e) {
      // The client has gone, and its command with it.
    }
  }

  private void run(Job job) throws IOException {
    synchronized (this) {
      if (retired) {
        return;
      }
      running.add(job);
      served++;
    }
    try {
      // After running out of memory, any of Spark's shared state may be half built.
      job.run(this::retire, () -> disown(job));
    } finally {
      finish(job);
    }
  }

  private synchronized void finish(Job job) {
    running.remove(job);
    lastBusy = System.nanoTime();
    if (single || retired) {
      retire();
    }
  }

  /** Only the end of the process can stop a thread that does not listen. */
  private synchronized void disown(Job job) {
    running.remove(job);
    retire();
  }

  /** Takes no more commands. The server leaves when those that it has are done. */
  private synchronized void retire() {
    retired = true;
    listener.close(single);
    notifyAll();
  }

  private synchronized void awaitRetirement() throws InterruptedException {
    long tidied = 0;
    while (!retired || !running.isEmpty()) {
      wait(TICK_MILLIS);
      Duration idle = idle();
      if (idle.compareTo(patience) > 0
          || !listener.isReachable()
          || !build.equals(Launcher.build())) {
        retire();
      } else if (idle.compareTo(TIDY_AFTER) > 0 && tidied != served) {
        // Spark frees a finished command's shuffle files only once its objects are collected.
        tidied = served;
        System.gc();
      }
    }
  }

  private synchronized Duration idle() {
    return running.isEmpty() ? Duration.ofNanos(System.nanoTime() - lastBusy) : Duration.ZERO;
  }

  private void failAll(MlxException reason) {
    List<Job> jobs;
    synchronized (this) {
      listener.close(single);
      jobs = List.copyOf(running);
    }
    // Each on a thread of its own, as a client that does not read would block the others.
    List<Thread> endings = jobs.stream().map(job -> new Thread(() -> job.fail(reason))).toList();
    endings.forEach(Thread::start);
    try {
      for (Thread ending : endings) {
        ending.join(3 * TICK_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void stop() {
    failAll(MlxException.failure("the server was stopped", "Run the command again."));
    jvm.cleanUp();
    Runtime.getRuntime().halt(0);
  }

  private synchronized ServerStatus status() {
    Runtime runtime = Runtime.getRuntime();
    return new ServerStatus(
        ProcessHandle.current().pid(),
        Duration.ofNanos(System.nanoTime() - born).toSeconds(),
        idle().toSeconds(),
        served,
        running.size(),
        runtime.totalMemory() - runtime.freeMemory(),
        runtime.maxMemory());
  }
}
