package mlx.table.connect;

import java.util.Optional;
import mlx.core.Uris;
import mlx.engine.Engine;
import mlx.runtime.common.MlxException;
import mlx.table.db.Snapshot;
import mlx.table.read.ReadOptions;

/** A database's table or query, which is copied to Parquet first. */
final class DatabaseConnector implements Connector {
  @Override
  public Optional<OpenedInput> open(Engine engine, String name, ReadOptions options) {
    if (!Uris.isDatabase(name)) {
      return Optional.empty();
    }
    Snapshot.Taken rows = Snapshot.take(engine, name, options);
    return Optional.of(new OpenedInput.Columnar(rows.file(), rows.description()));
  }

  @Override
  public Optional<OpenedInput> open(FileProbe file) {
    if (file.magic().startsWith("SQLite format 3\0")) {
      String name = file.input().name();
      throw MlxException.badData(
          name + ": is an SQLite database",
          "Name one of its tables, as in sqlite:" + name + "#TABLE.");
    }
    return Optional.empty();
  }
}
