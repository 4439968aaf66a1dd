package mlx.engine.hadoop;

import java.io.IOException;
import java.net.URI;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import org.jspecify.annotations.Nullable;

/**
 * An absolute path on one of Hadoop's file systems. Its relative parts are ordinary paths.
 *
 * @param names what follows the authority
 */
record HadoopPath(HadoopVolume volume, Path names) implements Path {
  org.apache.hadoop.fs.Path forHadoop() {
    URI root = volume.root();
    return new org.apache.hadoop.fs.Path(root.getScheme(), root.getAuthority(), names.toString());
  }

  private HadoopPath with(Path other) {
    return new HadoopPath(volume, other);
  }

  @Override
  public HadoopVolume getFileSystem() {
    return volume;
  }

  @Override
  public boolean isAbsolute() {
    return true;
  }

  @Override
  public Path getRoot() {
    return with(Path.of("/"));
  }

  @Override
  public @Nullable Path getFileName() {
    return names.getFileName();
  }

  @Override
  public @Nullable Path getParent() {
    Path parent = names.getParent();
    return parent == null ? null : with(parent);
  }

  @Override
  public int getNameCount() {
    return names.getNameCount();
  }

  @Override
  public Path getName(int index) {
    return names.getName(index);
  }

  @Override
  public Path subpath(int from, int to) {
    return names.subpath(from, to);
  }

  @Override
  public boolean startsWith(Path other) {
    return other instanceof HadoopPath start
        && start.volume.equals(volume)
        && names.startsWith(start.names);
  }

  @Override
  public boolean endsWith(Path other) {
    return other.isAbsolute() ? equals(other) : names.endsWith(other);
  }

  @Override
  public Path normalize() {
    return with(names.normalize());
  }

  @Override
  public Path resolve(Path other) {
    return other instanceof HadoopPath ? other : with(names.resolve(other));
  }

  @Override
  public Path relativize(Path other) {
    return names.relativize(((HadoopPath) other).names);
  }

  @Override
  public URI toUri() {
    return forHadoop().toUri();
  }

  @Override
  public Path toAbsolutePath() {
    return this;
  }

  @Override
  public Path toRealPath(LinkOption... options) throws IOException {
    volume.provider().checkAccess(this);
    return normalize();
  }

  @Override
  public WatchKey register(
      WatchService watcher, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers) {
    throw new UnsupportedOperationException();
  }

  @Override
  public int compareTo(Path other) {
    return toString().compareTo(other.toString());
  }

  @Override
  public String toString() {
    return forHadoop().toString();
  }
}
