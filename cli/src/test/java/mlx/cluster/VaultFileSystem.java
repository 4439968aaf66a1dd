package mlx.cluster;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;

/**
 * A Hadoop file system, {@code vault://NAME/}, whose files are under the directory that {@code
 * fs.vault.root} names. So only code that goes through Hadoop, with that setting, finds them.
 */
public final class VaultFileSystem extends FileSystem {
  private final RawLocalFileSystem disk = new RawLocalFileSystem();
  private URI uri;
  private String root;

  @Override
  public void initialize(URI name, Configuration settings) throws IOException {
    super.initialize(name, settings);
    disk.initialize(URI.create("file:///"), settings);
    uri = URI.create("vault://" + name.getAuthority());
    root = Objects.requireNonNull(settings.get("fs.vault.root"), "fs.vault.root is not set");
  }

  private Path onDisk(Path path) {
    checkPath(path);
    return new Path(new File(root, path.toUri().getPath()).toURI());
  }

  @Override
  public URI getUri() {
    return uri;
  }

  @Override
  public FSDataInputStream open(Path path, int buffer) throws IOException {
    return disk.open(onDisk(path), buffer);
  }

  @Override
  public FSDataOutputStream create(
      Path path,
      FsPermission permission,
      boolean overwrite,
      int buffer,
      short copies,
      long block,
      Progressable progress)
      throws IOException {
    return disk.create(onDisk(path), overwrite, buffer, copies, block, progress);
  }

  @Override
  public FSDataOutputStream append(Path path, int buffer, Progressable progress) {
    throw new UnsupportedOperationException();
  }

  /** Like HDFS's, it never replaces a file. */
  @Override
  public boolean rename(Path from, Path to) throws IOException {
    return !exists(to) && disk.rename(onDisk(from), onDisk(to));
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    return disk.delete(onDisk(path), recursive);
  }

  @Override
  public boolean mkdirs(Path path, FsPermission permission) {
    File directory = disk.pathToFile(onDisk(path));
    return directory.mkdirs() || directory.isDirectory();
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    FileStatus real = disk.getFileStatus(onDisk(path));
    return new FileStatus(
        real.getLen(), real.isDirectory(), 1, 1 << 20, real.getModificationTime(), path);
  }

  @Override
  public FileStatus[] listStatus(Path directory) throws IOException {
    FileStatus[] entries = disk.listStatus(onDisk(directory));
    for (int i = 0; i < entries.length; i++) {
      entries[i] = getFileStatus(new Path(directory, entries[i].getPath().getName()));
    }
    return entries;
  }

  @Override
  public void setWorkingDirectory(Path directory) {}

  @Override
  public Path getWorkingDirectory() {
    return new Path(uri + "/");
  }
}
