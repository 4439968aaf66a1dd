package mlx.table.write;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Stream;
import mlx.core.Context;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.table.Grids;
import mlx.table.Table;
import mlx.table.parquet.ParquetOutput;
import mlx.testing.Engines;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The resident JVM outlives a command, and a deleted file that it holds open keeps its space. */
class FailedWriteTest {
  private static final Path FULL = Path.of("/dev/full");

  @ParameterizedTest
  @ValueSource(strings = {"t.parquet", "t.csv", "t.json.gz", "t.csv.bz2", "t.csv.zst", "t.xlsx"})
  void leavesNoFileOpen(String name, @TempDir Path dir) throws IOException {
    TableWriter.Destination to = TableWriter.Destination.file(name);
    FileSink.FileEncoder encoder =
        switch (to.resolved()) {
          case PARQUET -> (table, unused, path) -> ParquetOutput.write(table, null, path);
          case XLSX -> WorkbookOutput::write;
          default -> TextOutput::write;
        };
    // One fails as it is closed, and the other before.
    for (int rows : new int[] {1, 20_000}) {
      try (Engine engine = Engines.quiet(dir);
          Context context = engine.context()) {
        Grid.Builder numbers = Grid.of("x");
        new Random(1).doubles(rows).forEach(numbers::row);
        Table table = Grids.toTable(engine, numbers.build());
        Exception failure = assertThrows(Exception.class, () -> encoder.write(table, to, FULL));
        assertTrue(failure.getMessage().contains("No space left"), failure::toString);
        assertFalse(isOpen(), rows + " rows");
      }
    }
  }

  private static boolean isOpen() throws IOException {
    try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
      for (Path descriptor : descriptors.toList()) {
        if (Files.exists(descriptor) && Files.isSameFile(descriptor, FULL)) {
          return true;
        }
      }
      return false;
    }
  }
}
