package mlx.recipe;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class AggregatesTest {
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  /** The doubles nearest to these integers are other integers. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "9007199254740993 2 | sum(n) | 9007199254740995",
        "9007199254740993 2 | n + 2 | 9007199254740995",
        "9223372036854775807 1 -2 | sum(n) | 9223372036854775806",
        "-9223372036854775807 -1 | sum(n) | -9223372036854775808",
        "9007199254740993 9007199254740992 | max(n) - min(n) | 1",
        "9007199254740993 9007199254740993 1 | mode(n) | 9007199254740993",
        "9000000000000000001 9000000000000000003 | variance(n) | 2.0",
        "0.3 0.30000000000000004 | stddev(n) | 0.0"
      })
  void areExact(String values, String expression, String expected) {
    sh.write("t.csv", ("n " + values).split(" "));
    assertEquals(
        expected,
        sh.run("mlx recode t.csv --set 's = %s' --keep s --to csv", expression).lines().get(1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"sum(n)", "sum(-n)", "n + n", "max(n) * 2"})
  void overflowIsAnError(String expression) {
    sh.write("t.csv", "n", "9000000000000000000", "9000000000000000000");
    sh.fails(3, "mlx recode t.csv --set 's = " + expression + "'", "overflow");
  }
}
