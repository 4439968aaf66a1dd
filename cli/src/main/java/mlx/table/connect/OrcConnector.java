package mlx.table.connect;

import java.util.Optional;
import java.util.Set;
import mlx.table.parquet.OrcFiles;
import mlx.table.parquet.ParquetFile;
import mlx.table.read.Input;

/** ORC files, which are converted to Parquet first. */
final class OrcConnector implements Connector {
  @Override
  public Optional<OpenedInput> open(FileProbe file) {
    if (!file.magic().startsWith("ORC") || file.controls() == 0) {
      return Optional.empty();
    }
    Input copy = OrcFiles.toParquet(file.context(), file.seekable(false));
    return Optional.of(
        new OpenedInput.Columnar(ParquetFile.open(copy, file.context().notes()), "ORC"));
  }

  @Override
  public Set<String> extensions() {
    return Set.of("orc");
  }
}
