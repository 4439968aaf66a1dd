package mlx;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Supplier;
import mlx.client.ClientException;
import mlx.client.Request;
import mlx.client.Servers;
import mlx.client.Streams;
import mlx.command.Host;
import mlx.command.Mlx;
import mlx.core.Caller;
import mlx.core.Context;
import mlx.core.Devices;
import mlx.core.Notes;
import mlx.core.Scratch;
import mlx.core.ServerStatus;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;
import mlx.server.Callers;
import mlx.server.Jvm;
import mlx.shell.Shell;

/** Runs a command in the caller's own process, on its real streams. */
final class ThisProcess implements Host, Devices {
  private static final long CLEAN_UP_MILLIS = 2_000;

  private final Request request;
  private final Caller caller;

  ThisProcess(Request request) {
    this.request = request;
    this.caller = Callers.of(request, Streams.IN, Streams.OUT, Streams.ERR, this);
  }

  /** The exit status, if the command line asks for no work on data. */
  OptionalInt answer() {
    return Mlx.answer(caller, request.arguments(), this);
  }

  /** Reports that there is no server to be had, unless the command line needs none. */
  int fail(ClientException e) {
    return answer().orElseGet(() -> report(explain(e)));
  }

  /** Runs any command, as {@code MLX_SERVER=off} asks. */
  int run() {
    Jvm jvm = Jvm.initialise(this::report);
    try {
      return answer().orElseGet(this::work);
    } finally {
      jvm.cleanUp();
    }
  }

  /** Runs a command here, and leaves signals to end it. */
  int runAlone() {
    return Mlx.run(caller, request.arguments());
  }

  /** Runs a command that a signal asks to finish, and which then ends with its own status. */
  int runUntilSignal() {
    Thread command = Thread.currentThread();
    Runnable finish =
        () -> {
          caller.cancellation().cancel();
          // The JVM would exit as this hook returns, so it waits for Main to halt it.
          await(command, Long.MAX_VALUE);
        };
    Runtime.getRuntime().addShutdownHook(new Thread(finish));
    return runAlone();
  }

  private int work() {
    Thread command = Thread.currentThread();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> interrupt(command)));
    return runAlone();
  }

  private void interrupt(Thread command) {
    caller.cancellation().cancel();
    await(command, CLEAN_UP_MILLIS);
    Scratch.closeAll();
    Runtime.getRuntime().halt(ExitStatus.INTERRUPTED.code());
  }

  private static void await(Thread command, long millis) {
    try {
      command.join(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private int report(MlxException failure) {
    new Notes(caller.err(), "mlx", Notes.Verbosity.NORMAL).error(failure);
    return failure.status().code();
  }

  private static MlxException explain(ClientException e) {
    return MlxException.failure(String.valueOf(e.getMessage()), e.remedy());
  }

  @Override
  public List<ServerStatus> servers() {
    return ask(() -> Servers.status(request));
  }

  @Override
  public List<ServerStatus> stopServers() {
    return ask(() -> Servers.stop(request));
  }

  private static List<ServerStatus> ask(Supplier<List<List<String>>> question) {
    try {
      return question.get().stream().map(ServerStatus::of).toList();
    } catch (ClientException e) {
      throw explain(e);
    }
  }

  @Override
  public int shell(Context context) {
    return Shell.run(context);
  }

  @Override
  public void spool(Caller from, String device, Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      Streams.read(device, out);
    }
  }

  @Override
  public void deliver(Caller to, Path file, String device) throws IOException {
    Streams.write(file, device);
  }
}
