package mlx.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import mlx.recipe.Bench;
import mlx.recipe.Expressions;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.step.AssignSpec;
import mlx.runtime.common.ExitStatus;
import mlx.runtime.common.MlxException;
import mlx.table.Table;
import mlx.table.write.TableWriter;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ExpressionsTest {
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write("t.csv", "n,s,t", "6,Mr. Ash,2013-01-06 05:30:00");
  }

  static List<String> unsafe() {
    return List.of(
        "reflect(\"java.lang.System\", \"getProperty\", \"user.dir\")",
        "java_method(\"java.lang.Math\", \"abs\", -1)",
        "try_reflect(\"java.lang.Math\", \"abs\", -1)",
        "IDENTIFIER(\"ref\" || \"lect\")(\"java.lang.Math\", \"abs\", -1)",
        "IDENTIFIER(\"reflect\")(\"java.lang.Math\", \"abs\", -1)",
        "system.builtin.reflect(\"java.lang.Math\", \"abs\", -1)",
        "(SELECT max(_c0) FROM csv.`t.csv`)",
        "n IN (SELECT 1)",
        "EXISTS (SELECT 1)",
        "xpath_string(s, \"a\")",
        "transform(array(1), x -> x + 1)",
        "input_file_name()",
        "rand()",
        "uuid()",
        "current_date",
        "current_date()",
        "current_user",
        "now()",
        "unix_timestamp()",
        "DATE \"today\"",
        "TIMESTAMP \"now\"",
        "row_number() OVER (ORDER BY n)",
        "sum(n) OVER ()",
        "first(n)",
        "explode(array(1, 2))");
  }

  @ParameterizedTest
  @MethodSource("unsafe")
  void isRefusedWhenWrittenAndWhenAFooterHoldsIt(String expression) {
    sh.fails(2, "mlx recode t.csv --set 'x = " + expression + "' -o x.parquet", "not allowed");
    assertEquals(List.of("t.csv"), sh.files());

    try (Bench bench = new Bench(sh.path("."))) {
      Table raw = bench.read("t.csv");
      Table honest =
          RecipeBuilder.apply(bench.engine, raw, List.of(AssignSpec.parse("x = concat(n, s)")));
      ((ObjectNode) honest.history().steps().get(0).at("/columns/0"))
          .put("sql", expression)
          .remove("typed");
      TableWriter.write(bench.engine, honest, TableWriter.Destination.file("crafted.parquet"));

      MlxException error =
          assertThrows(
              MlxException.class, () -> bench.replay(bench.read("crafted.parquet"), raw, "n", "x"));
      assertEquals(ExitStatus.BAD_DATA, error.status());
      assertTrue(error.problem().contains("not allowed"), error::problem);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '~',
      value = {
        "\"${system:user.dir}\" => ${system:user.dir}",
        "hour(t) => 5",
        "dayofweek(t) = 1 => true",
        "extract(YEAR FROM t) => 2013",
        "date_format(t + INTERVAL 1 DAY, \"E d\") => Mon 7",
        "datediff(make_date(2013, 2, 1), t) => 26",
        "timestampdiff(HOUR, DATE \"2013-01-06\", t) => 5",
        "to_date(\"06/01/2013\", \"dd/MM/yyyy\") => 2013-01-06",
        "N * 0.5 => 3.0",
        "n BETWEEN 1 AND 6 AND n NOT IN (2, 3) AND s IS NOT NULL => true",
        "(n > 9) IS NOT TRUE AND n IS DISTINCT FROM 1 AND (n > 1) IS NOT UNKNOWN => true",
        "if(n > 9, 1 / 0, n DIV 4) => 1.0",
        "coalesce(nullif(n, 6), try_divide(n, 0), try_cast(s AS int), n << 1) => 12.0",
        "regexp_extract(s, \"([A-Za-z]+)[.]\", 1) || substring(s FROM 4) => Mr Ash",
        "split(s, \" \")[1] => Ash",
        "s ILIKE \"mr%\" AND s RLIKE \"h$\" AND s LIKE ANY (\"x\", \"M%\") => true",
        "trim(BOTH \"M\" FROM left(s, 2)) => r",
        "position(\"A\" IN s) + n::int => 11",
        "round(ceil(ln(n)) + floor(2.5), 1) => 4"
      })
  void evaluatesAsSparkSqlDoes(String expression, String expected) {
    sh.run("mlx recode t.csv --set 'x = " + expression + "' -o x.parquet");
    assertEquals(List.of(expected), sh.column("x.parquet", "x"));
  }

  @Test
  void everyAllowedFunctionIsOneThatSparkHas() {
    try (Bench bench = new Bench(sh.path("."))) {
      // The parser hands these two pieces of syntax on as calls of internal functions.
      assertEquals(
          List.of("timestampadd", "timestampdiff"),
          AllowList.FUNCTIONS.stream()
              .sorted()
              .filter(name -> !bench.engine.spark().catalog().functionExists("`" + name + "`"))
              .toList());
    }
  }

  @Test
  void givesOtherVerbsACheckedColumn() {
    try (Bench bench = new Bench(sh.path("."))) {
      Table table = bench.read("t.csv");
      Expressions.Computed sum = Expressions.compile(bench.engine, "N + _row", table.schema(), "t");
      assertEquals(7L, table.batches(sum.reads()).map(sum.values()).collect().get(0).get(0));
      assertThrows(
          MlxException.class,
          () -> Expressions.compile(bench.engine, "avg(n)", table.schema(), "t"));
    }
  }

  @Test
  void aCastKeepsEveryDigitOfAWholeDecimal() {
    sh.run(
        "mlx sql 'SELECT CAST(12345678901234567891 AS DECIMAL(20, 0)) AS id FROM t' t=t.csv | mlx recode --cast id=text -o x.parquet");
    assertEquals(List.of("12345678901234567891"), sh.column("x.parquet", "id"));
  }

  @Test
  @Tag("slow")
  void refusesNestingThatWouldNeverFinish() {
    sh.fails(
        2,
        "mlx recode t.csv --set 'x = " + "(".repeat(5000) + "1" + ")".repeat(5000) + "'",
        "expression");
    sh.fails(
        2,
        "mlx recode t.csv --set 'x = " + "nullif(".repeat(60) + "n" + ", 0)".repeat(60) + "'",
        "nest");
  }
}
