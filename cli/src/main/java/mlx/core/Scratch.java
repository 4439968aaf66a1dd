package mlx.core;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One command's private directory on disk, made on first use and removed when it ends. */
public final class Scratch implements AutoCloseable {
  private final Path parent;
  private @Nullable Path directory;
  private int files;

  Scratch(Caller caller) {
    String base = caller.setting("MLX_TMPDIR").or(() -> caller.setting("TMPDIR")).orElse("/tmp");
    parent = caller.directory().resolve(base);
  }

  /** An unused path in the directory, ending in {@code suffix}. Nothing is there yet. */
  public synchronized Path newPath(String suffix) {
    if (directory == null) {
      try {
        directory = Files.createTempDirectory(parent, "mlx-");
      } catch (IOException e) {
        throw MlxException.cannotWrite(parent.toString(), e);
      }
    }
    return directory.resolve("f" + files++ + suffix);
  }

  @Override
  public synchronized void close() {
    if (directory != null) {
      deleteTree(directory);
    }
  }

  /** Removes what it can of a directory that mlx made. */
  public static void deleteTree(Path root) {
    try (Stream<Path> tree = Files.walk(root)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      // The command's result stands, whatever is left behind.
    }
  }
}
