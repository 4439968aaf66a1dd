package mlx.core;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * Reaches what has meaning only in the caller's process: {@code /dev/fd/63}, a FIFO, a device, and
 * as {@code -} its standard input and output.
 */
public interface Devices {
  /** For a caller in this process, whose streams are those of its {@link Caller}. */
  Devices LOCAL =
      new Devices() {
        @Override
        public void spool(Caller from, String device, Path file) throws IOException {
          try (InputStream in =
              device.equals("-") ? from.in() : Files.newInputStream(Path.of(device))) {
            Files.copy(in, file);
          }
        }

        @Override
        public void deliver(Caller to, Path file, String device) throws IOException {
          if (device.equals("-")) {
            Files.copy(file, to.out());
            return;
          }
          try (OutputStream out =
              Files.newOutputStream(Path.of(device), StandardOpenOption.APPEND)) {
            Files.copy(file, out);
          }
        }
      };

  /** Copies all that the device gives to a new file. */
  void spool(Caller from, String device, Path file) throws IOException;

  /** Copies a file to the device. */
  void deliver(Caller to, Path file, String device) throws IOException;

  /** Announces a lasting change, after which the caller must not try the command again. */
  default void willChangeFile() throws IOException {}

  /** Whether a path is a stream, which can be neither renamed over nor read twice. */
  static boolean isDevice(Path path) {
    boolean descriptor =
        path.startsWith("/dev/fd")
            || path.startsWith("/proc/self")
            || path.toString().startsWith("/dev/std");
    return descriptor
        || (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path));
  }

  /** Whether a write failed only because its reader had read enough, as {@code head} does. */
  static boolean isClosedPipe(Throwable failure) {
    return failure instanceof IOException && "Broken pipe".equals(failure.getMessage());
  }
}
