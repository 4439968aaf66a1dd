package mlx.table.connect;

import java.util.Optional;
import java.util.Set;
import mlx.runtime.common.MlxException;
import mlx.table.parquet.ParquetFile;

/** Parquet files, wherever they are. */
final class ParquetConnector implements Connector {
  @Override
  public Optional<OpenedInput> open(FileProbe file) {
    if (file.magic().startsWith("PARE") && file.isBinary()) {
      throw MlxException.badData(
          file.input().name() + ": encrypted Parquet is unsupported",
          "Write it again without encryption.");
    }
    if (!file.magic().startsWith("PAR1") || (file.controls() == 0 && file.magic().length() > 4)) {
      return Optional.empty();
    }
    return Optional.of(
        new OpenedInput.Columnar(
            ParquetFile.open(file.seekable(true), file.context().notes()), "Parquet"));
  }

  @Override
  public Set<String> extensions() {
    return Set.of("parquet", "pq", "parq");
  }
}
