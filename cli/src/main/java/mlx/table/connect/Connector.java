package mlx.table.connect;

import java.util.Optional;
import java.util.Set;
import mlx.engine.Engine;
import mlx.table.read.ReadOptions;

/**
 * One kind of source, listed in {@link TableReader#CONNECTORS}. A file format recognises a file by
 * its first bytes, and a source that is not a file recognises its own names.
 */
interface Connector {
  /** Opens a name such as a database's URL. It is asked before the name is taken for a file's. */
  default Optional<OpenedInput> open(Engine engine, String name, ReadOptions options) {
    return Optional.empty();
  }

  /** Opens a file if it is in this format. */
  default Optional<OpenedInput> open(FileProbe file) {
    return Optional.empty();
  }

  /** The extensions by which its files are picked out of a directory. */
  default Set<String> extensions() {
    return Set.of();
  }
}
