package mlx.core;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Opens what has meaning only in the caller's process: {@code /dev/fd/63}, a FIFO, a device. */
public interface Devices {
  /** For a command that runs in the caller's own process. */
  Devices LOCAL =
      new Devices() {
        @Override
        public InputStream read(Path device) throws IOException {
          return Files.newInputStream(device);
        }

        @Override
        public OutputStream write(Path device) throws IOException {
          return Files.newOutputStream(device, StandardOpenOption.WRITE, StandardOpenOption.APPEND);
        }
      };

  InputStream read(Path device) throws IOException;

  OutputStream write(Path device) throws IOException;

  /** Whether a path is a stream, which can be neither renamed over nor read twice. */
  static boolean isDevice(Path path) {
    boolean descriptor =
        path.startsWith("/dev/fd")
            || path.startsWith("/proc/self")
            || path.toString().startsWith("/dev/std");
    return descriptor
        || (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path));
  }
}
