package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Sh;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FullDiskIT {
  @ParameterizedTest
  @ValueSource(strings = {"out.parquet", "out.csv", "out.xlsx"})
  void aWriteThatRunsOutOfRoomLeavesTheOldFile(String name, @TempDir Path dir) {
    Workdir files = new Workdir(dir);
    files.write(name, "old");
    new Sh(dir)
        .setting("MLX_SERVER", "off")
        .attempt("ulimit -f 300; mlx sql 'SELECT md5(string(id)) FROM range(50000)' -o " + name)
        .exited(1)
        .says("cannot write");
    assertEquals("old\n", files.read(name));
    assertEquals(List.of(name), files.files());
  }

  @Test
  void aFullDeviceIsReported(@TempDir Path dir) {
    new Sh(dir)
        .attempt("mlx show \"$DATA/titanic.csv\" --to csv -o /dev/full")
        .exited(1)
        .says("cannot write");
  }
}
