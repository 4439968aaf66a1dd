package mlx.client;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Has a server run one command. Every command pays for starting this package, so it avoids what the
 * JVM must bootstrap: lambdas, streams, regular expressions and formatting.
 */
public final class Client {
  private static final int INTERRUPTED = 130;
  private static final int LOST = -1;
  private static final int NOT_STARTED = -2;
  private static final int CONNECTIONS = 3;
  private static final long CLEAN_UP_MILLIS = 3_000;

  private final Request request;
  private final ServerConnector connector;
  private final Relay relay = new Relay();
  private volatile @Nullable Wire wire;
  private volatile boolean interrupted;

  public Client(Request request) {
    this.request = request;
    this.connector = new ServerConnector(request);
  }

  /** Connects to the server if it is running, and says whether it is. */
  public boolean connect() {
    wire = connector.running();
    return wire != null;
  }

  /** Runs the command, starting a server if need be, and returns its exit status. */
  public int run() {
    Runtime.getRuntime().addShutdownHook(new Interruption());
    Wire found = wire;
    int status = found == null ? NOT_STARTED : exchange(found);
    // An idle server may exit just as a client arrives.
    for (int i = 0; i < CONNECTIONS && status == NOT_STARTED; i++) {
      status = exchange(connector.shared());
    }
    if (status < 0 && relay.isRepeatable()) {
      status = exchange(connector.single());
    }
    if (status < 0) {
      throw new ClientException(
          "the server died while it ran this command, perhaps for lack of memory",
          "Run it again. If that recurs, change MLX_MEMORY, or set MLX_SERVER=off to see why.");
    }
    return status;
  }

  private int exchange(Wire server) {
    wire = server;
    boolean started = false;
    try (server) {
      server.send(FrameType.RUN, request.words());
      while (!interrupted) {
        Wire.WireFrame frame = server.receive();
        FrameType type = frame.type();
        if (interrupted) {
          break;
        } else if (type == FrameType.EXIT) {
          return Integer.parseInt(frame.words().get(0));
        } else if (type == FrameType.STARTED) {
          started = true;
        } else if (type == FrameType.ERR) {
          printError(frame.body());
        } else {
          relay.answer(frame, server);
        }
      }
      server.awaitClose();
    } catch (IOException e) {
      if (!interrupted) {
        return started ? LOST : NOT_STARTED;
      }
    }
    return INTERRUPTED;
  }

  private static void printError(byte[] text) {
    try {
      Streams.ERR.write(text);
    } catch (IOException e) {
      // A closed standard error must not stop the command.
    }
  }

  /** On Ctrl-C, cancels the command and gives the server a moment to remove its files. */
  private final class Interruption extends Thread {
    @Override
    public void run() {
      interrupted = true;
      Wire server = wire;
      if (server == null) {
        return;
      }
      Thread waiting = new Thread(server::awaitClose);
      try {
        server.shutdownOutput();
        waiting.start();
        waiting.join(CLEAN_UP_MILLIS);
      } catch (IOException | InterruptedException e) {
        // The command is over either way.
      }
      if (request.terminals().contains("2")) {
        printError("\r\033[K".getBytes(StandardCharsets.UTF_8));
      }
      Runtime.getRuntime().halt(INTERRUPTED);
    }
  }
}
