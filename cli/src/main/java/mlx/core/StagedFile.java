package mlx.core;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import mlx.runtime.common.MlxException;

/**
 * An output in the making. It is written under a temporary name beside its target and renamed by
 * {@link #commit}, so that a failure leaves the old file whole. A device, or standard output, is
 * staged in scratch and copied.
 */
public final class StagedFile implements AutoCloseable {
  private static final int MAX_LINKS = 40;

  private final Caller caller;
  private final StatusLine status;
  private final String name;
  private final Path target;
  private final boolean stream;
  private final Path staged;

  StagedFile(Context context, String name) {
    this.caller = context.caller();
    this.status = context.status();
    this.name = name;
    Path given = context.resolve(name);
    stream = name.equals("-") || Devices.isDevice(given);
    try {
      target = stream ? given : followLinks(given);
      if (!stream && Files.isDirectory(target)) {
        throw MlxException.failure(name + ": is a directory", "Name a file to write.");
      }
      staged = stream ? context.scratch().newPath(".out") : context.scratch().newPathBeside(target);
      if (Uris.isLocal(staged)) {
        Files.createFile(
            staged,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      } else {
        // Hadoop's tools make an output's directories, which an object store does not have.
        Files.createDirectories(staged.getParent());
        Files.newOutputStream(staged).close();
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
    return Files.exists(target)
        ? Files.getPosixFilePermissions(target)
        : caller.newFilePermissions();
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
      if (stream) {
        String device = name.equals("-") ? name : target.toString();
        caller.out().flush();
        status.hideDuring(() -> caller.devices().deliver(caller, staged, device));
      } else if (!Uris.isLocal(staged)) {
        caller.devices().willChangeFile();
        Files.move(staged, target, StandardCopyOption.ATOMIC_MOVE);
      } else {
        try (FileChannel written = FileChannel.open(staged, StandardOpenOption.READ)) {
          written.force(false);
        }
        caller.devices().willChangeFile();
        Files.setPosixFilePermissions(staged, permissions());
        caller.cancellation().check();
        Files.move(staged, target, StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException e) {
      if (!Devices.isClosedPipe(e)) {
        throw MlxException.cannotWrite(name.equals("-") ? "standard output" : name, e);
      }
    }
  }

  /** Discards whatever was not committed. */
  @Override
  public void close() {
    Scratch.deleteTree(staged);
  }
}
