package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import mlx.core.Context;
import mlx.engine.Engine;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import mlx.testing.Engines;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An input that is not all there, or not the same throughout, is never a silently other table. */
class ChangingInputTest {
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  /** The two files are alike in size and time, and a pass runs before the change and after it. */
  @ParameterizedTest
  @CsvSource({
    "parquet, moved",
    "parquet, overwritten",
    "parquet, removed",
    "csv, moved",
    "csv, overwritten",
    "csv.gz, moved",
    "jsonl, moved",
    "xlsx, moved"
  })
  @Tag("slow")
  void aFileThatChangesBetweenPassesIsAnError(String format, String change) throws IOException {
    String name = "in." + format;
    sh.write("a.csv", "v,w", "1,1", "2,2");
    sh.write("b.csv", "v,w", "8,8", "9,9");
    sh.run("mlx ingest a.csv -o " + name);
    sh.run("mlx ingest b.csv -o new." + format);
    Path other = sh.path("new." + format);
    Files.setLastModifiedTime(sh.path(name), FileTime.fromMillis(0));
    Files.setLastModifiedTime(other, FileTime.fromMillis(0));
    try (Engine engine = Engines.inTasks(sh.path(""));
        Context context = engine.context()) {
      Table table = TableReader.read(engine, List.of(name), ReadOptions.DETECT);
      assertEquals(1.0, table.batches(List.of("v")).collect().get(0).column(0).number(0));
      switch (change) {
        case "moved" -> Files.move(other, sh.path(name), StandardCopyOption.ATOMIC_MOVE);
        case "overwritten" -> sh.write(name, Files.readAllBytes(other));
        default -> Files.delete(sh.path(name));
      }
      for (Executable pass :
          List.<Executable>of(
              () -> table.batches().collect(), () -> table.batches().rdd(engine).count())) {
        String said = assertThrows(Exception.class, pass).getMessage();
        assertTrue(said.contains(name + ": was changed, replaced or removed"), said);
      }
    }
  }

  @Test
  @Tag("slow")
  void aLostPartIsNoticedHoweverTheTableIsRead() throws IOException {
    Files.createDirectory(sh.path("t"));
    sh.run("mlx sql 'SELECT id FROM range(0, 6, 1, 3)' --parts -o t/year=2023");
    sh.run("mlx sql 'SELECT id FROM range(0, 6, 1, 2)' --parts -o t/year=2024");
    List<String> ways = List.of("t", "t/year=2023", "t/year=2023 --type id=text --source-column f");
    ways.forEach(way -> sh.run("mlx ingest " + way).doesNotSay("part"));
    Files.copy(sh.path("t/year=2024/part-00000.parquet"), sh.path("t/year=2024/copy.parquet"));
    sh.run("mlx show t").says("rows repeat");
    Files.delete(sh.path("t/year=2023/part-00001.parquet"));
    ways.forEach(way -> sh.fails(3, "mlx ingest " + way, "written in 3 parts, and only 2"));
    sh.run("mlx show 't/year=2023/*.parquet'").says("warning", "only 2");
  }
}
