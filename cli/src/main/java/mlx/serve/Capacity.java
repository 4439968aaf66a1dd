package mlx.serve;

import java.util.concurrent.Semaphore;

/** What all of a server's connections share: their number, and the memory for their bodies. */
final class Capacity {
  final Semaphore connections;
  final Semaphore bodyBytes;
  private final int mostConnections;

  Capacity(ServeOptions options) {
    mostConnections = options.connections();
    connections = new Semaphore(mostConnections);
    long share = Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 16);
    bodyBytes = new Semaphore(Math.max(options.bodyBytes(), (int) share));
  }

  int openConnections() {
    return mostConnections - connections.availablePermits();
  }
}
