package mlx.client;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;

/** This process's own streams and devices. Unlike {@code System.out}, they report failures. */
public final class Streams {
  public static final InputStream IN = new FileInputStream(FileDescriptor.in);
  public static final OutputStream OUT = new FileOutputStream(FileDescriptor.out);
  public static final OutputStream ERR = new FileOutputStream(FileDescriptor.err);

  private Streams() {}

  /** Copies all of a device, or of standard input for {@code -}. */
  public static void read(String device, OutputStream to) throws IOException {
    // A socket, which is what ssh and Node.js give as a stream, cannot be opened again by name.
    if (device.equals("-") || device.equals("/dev/stdin")) {
      copy(IN, to);
      return;
    }
    try (InputStream in = Files.newInputStream(Path.of(device))) {
      copy(in, to);
    }
  }

  /** Copies a file to a device, or to standard output for {@code -}. */
  public static void write(Path file, String device) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      if (device.equals("-") || device.equals("/dev/stdout")) {
        copy(in, OUT);
        return;
      }
      try (OutputStream out = open(Path.of(device))) {
        copy(in, out);
      }
    }
  }

  private static OutputStream open(Path device) throws IOException {
    // A descriptor that the caller left closed is by now one of the JDK's own files, open to read.
    if (Files.isSymbolicLink(device)
        && !Files.getPosixFilePermissions(device, LinkOption.NOFOLLOW_LINKS)
            .contains(PosixFilePermission.OWNER_WRITE)) {
      throw new NoSuchFileException(device.toString());
    }
    return Files.newOutputStream(device, StandardOpenOption.WRITE, StandardOpenOption.APPEND);
  }

  static void copy(InputStream from, OutputStream to) throws IOException {
    byte[] buffer = new byte[1 << 16];
    for (int length = from.read(buffer); length >= 0; length = from.read(buffer)) {
      to.write(buffer, 0, length);
    }
  }
}
