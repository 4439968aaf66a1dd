package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IndexCommandTest {
  private Workdir sh;

  @BeforeEach
  void writeTowns(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write("t.csv", "n,town", "1,Rome", "1,Oslo", "0,Rome", "1,", "1,Bern", "0,rome");
  }

  @Test
  void codesByFallingFrequencyAndThenByName() {
    sh.run("mlx index t.csv -c town,n -o i.parquet");
    assertEquals(List.of("0", "2", "0", "5", "1", "3"), sh.column("i.parquet", "town"));
    assertEquals(List.of("0", "0", "1", "0", "0", "1"), sh.column("i.parquet", "n"));
  }

  @Test
  void poolsRareLevelsApartFromMissingValues() {
    sh.run("mlx index t.csv -c town --top 2 --suffix _code -o i.parquet").says("pooled 2 values");
    assertEquals(List.of("0", "2", "0", "3", "1", "2"), sh.column("i.parquet", "town_code"));
    assertEquals("Rome", sh.column("i.parquet", "town").get(0));

    sh.run("mlx index t.csv -c town --min-count 2 -o i.parquet");
    assertEquals(List.of("0", "1", "0", "2", "1", "1"), sh.column("i.parquet", "town"));
  }

  @Test
  void givesEachRowExactlyOneHotColumn() {
    assertEquals(
        List.of(
            "n,town_Rome,town_other,town_missing",
            "1,1,0,0",
            "1,0,1,0",
            "0,1,0,0",
            "1,0,0,1",
            "1,0,1,0",
            "0,0,1,0"),
        sh.run("mlx index t.csv -c town --top 1 --one-hot --to csv").lines());
  }

  @Test
  void numbersOneHotNamesThatDifferOnlyInCase() {
    assertEquals(
        "n,town_Rome,town_Bern,town_Oslo,town_rome_2,town_missing",
        sh.run("mlx index t.csv -c town --one-hot --to csv").lines().get(0));
  }

  @Test
  void refusesWhatItCannotIndex() {
    sh.fails(3, "mlx index t.csv -c twon -o i.parquet", "Did you mean 'town'");
    sh.fails(2, "mlx index t.csv -c town --top 0 -o i.parquet", "1 or more");
    sh.write("empty.csv", "n,town");
    sh.fails(3, "mlx index empty.csv -c town -o i.parquet", "no rows");
    assertEquals(List.of("empty.csv", "t.csv"), sh.files());
  }
}
