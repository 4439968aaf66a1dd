package mlx.core;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.EnumSet;
import java.util.Set;
import java.util.UUID;

/**
 * An output in the making. It is written under a temporary name beside its target and renamed by
 * {@link #commit}, so that a failure leaves the old file whole. A device, or standard output, is
 * staged in scratch and copied.
 */
public final class StagedFile implements AutoCloseable {
  private static final int MAX_LINKS = 40;

  private final Caller caller;
  private final String name;
  private final Path target;
  private final boolean stream;
  private final Path staged;

  StagedFile(Context context, String name) {
    this.caller = context.caller();
    this.name = name;
    Path given = context.resolve(name);
    stream = name.equals("-") || Devices.isDevice(given);
    try {
      target = stream ? given : followLinks(given);
      if (!stream && Files.isDirectory(target)) {
        throw MlxException.failure(name + ": is a directory", "Name a file to write.");
      }
      staged =
          stream
              ? context.scratch().newPath(".out")
              : target.resolveSibling(".mlx-" + UUID.randomUUID() + ".tmp");
      Files.createFile(staged);
      if (!stream) {
        Files.setPosixFilePermissions(staged, permissions());
      }
    } catch (IOException e) {
      throw MlxException.cannotWrite(name, e);
    }
  }

  private static Path followLinks(Path path) throws IOException {
    Path real = path;
    for (int links = 0; Files.isSymbolicLink(real); links++) {
      if (links == MAX_LINKS) {
        throw new FileSystemException(path.toString(), null, "too many symbolic links");
      }
      real = real.resolveSibling(Files.readSymbolicLink(real));
    }
    return real;
  }

  /** Those of the file that is replaced, or else what the caller's umask leaves. */
  private Set<PosixFilePermission> permissions() throws IOException {
    if (Files.exists(target)) {
      return Files.getPosixFilePermissions(target);
    }
    Set<PosixFilePermission> allowed = EnumSet.noneOf(PosixFilePermission.class);
    int bit = 0400;
    for (PosixFilePermission permission : PosixFilePermission.values()) {
      if ((0666 & ~caller.umask() & bit) != 0) {
        allowed.add(permission);
      }
      bit >>= 1;
    }
    return allowed;
  }

  /** The empty file to fill. Write into it; do not replace it. */
  public Path path() {
    return staged;
  }

  /** The name that the user gave. */
  public String name() {
    return name;
  }

  /** Puts the file in place, unless the command was cancelled. */
  public void commit() {
    caller.cancellation().check();
    try {
      if (name.equals("-")) {
        Files.copy(staged, caller.out());
        caller.out().flush();
      } else if (stream) {
        try (OutputStream device = caller.devices().write(target)) {
          Files.copy(staged, device);
        }
      } else {
        try (FileChannel written = FileChannel.open(staged, StandardOpenOption.READ)) {
          written.force(false);
        }
        Files.move(staged, target, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      throw MlxException.cannotWrite(name, e);
    }
  }

  /** Discards whatever was not committed. */
  @Override
  public void close() {
    Scratch.deleteTree(staged);
  }
}
