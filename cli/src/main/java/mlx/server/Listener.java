package mlx.server;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.FileChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import jdk.net.ExtendedSocketOptions;
import mlx.client.Wire;

/** A server's socket, with the lock that entitles it to bind and remove that socket. */
final class Listener {
  private static final int BACKLOG = 512;
  private static final int LOCK_TRIES = 250;
  private static final long LOCK_PAUSE_NANOS = 20_000_000;

  private final Path socket;
  private final Path lockFile;
  private final FileChannel lock;
  private final ServerSocketChannel channel;
  private final UserPrincipal owner;
  private final Object identity;

  Listener(Path socket) throws IOException {
    this.socket = socket;
    lockFile = Path.of(socket + ".lock");
    lock = FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    // The last holder may still be exiting.
    for (int tries = 0; lock.tryLock() == null; tries++) {
      if (tries == LOCK_TRIES) {
        throw new IOException("another server holds " + lockFile);
      }
      LockSupport.parkNanos(LOCK_PAUSE_NANOS);
    }
    Files.deleteIfExists(socket);
    channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    channel.bind(UnixDomainSocketAddress.of(socket), BACKLOG);
    Files.setPosixFilePermissions(socket, PosixFilePermissions.fromString("rw-------"));
    owner = Files.getOwner(socket);
    identity = identity(socket);
  }

  private static Object identity(Path file) throws IOException {
    return Objects.requireNonNull(Files.readAttributes(file, BasicFileAttributes.class).fileKey());
  }

  /** Waits for a client that the same user runs. Fails once the listener is closed. */
  Wire accept() throws IOException {
    while (true) {
      SocketChannel client = channel.accept();
      if (isOwners(client)) {
        return new Wire(client);
      }
      client.close();
    }
  }

  private boolean isOwners(SocketChannel client) {
    try {
      return client.getOption(ExtendedSocketOptions.SO_PEERCRED).user().equals(owner);
    } catch (UnsupportedOperationException e) {
      // The directory's permissions are then the only guard.
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** Whether clients can still find the socket, which a cleaner of /tmp may have removed. */
  boolean isReachable() {
    try {
      return channel.isOpen() && identity(socket).equals(identity);
    } catch (IOException e) {
      return false;
    }
  }

  /** Makes way for another server, and removes the lock's file if no other will want it. */
  synchronized void close(boolean deleteLock) {
    try (lock;
        channel) {
      if (isReachable()) {
        Files.delete(socket);
      }
      if (deleteLock) {
        Files.deleteIfExists(lockFile);
      }
    } catch (IOException e) {
      // The next server removes a socket that was left behind.
    }
  }
}
