package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class SqlCommandTest {
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write("sales.csv", "shop,year,amount", "b,2023,5", "a,2023,1", "a,2024,2", "a,2024,2");
    sh.write(
        "shops.jsonl",
        "{\"shop\":\"a\",\"city\":\"Oslo\"}",
        "{\"shop\":\"b\",\"city\":\"Bergen\"}");
  }

  private String query(String sql) {
    return String.join(
        " ",
        sh.run("mlx ingest sales.csv | mlx sql \"%s\" shops=shops.jsonl --to csv", sql).lines());
  }

  @Test
  void joinsGroupsAndPivots() {
    assertEquals(
        "city,total Bergen,5 Oslo,5",
        query("SELECT city, sum(amount) total FROM t JOIN shops USING (shop) GROUP BY city;"));
    assertEquals(
        "shop,y23,y24 a,1,4 b,5,",
        query(
            "SELECT * FROM t PIVOT (sum(amount) FOR year IN (2023 y23, 2024 y24)) ORDER BY shop"));
    assertEquals(
        "k,v shop,a city,Oslo",
        query(
            "WITH t AS (SELECT * FROM shops LIMIT 1) SELECT * FROM t UNPIVOT (v FOR k IN (shop, city))"));
  }

  @Test
  void seesTheRowNumberOnlyWhenAsked() {
    assertEquals("n 3", query("SELECT count(*) n FROM (SELECT DISTINCT * FROM t)"));
    assertEquals("_row,amount 2,1 4,2", query("SELECT _row, amount FROM t WHERE _row % 2 = 0"));
  }

  @Test
  void keepsColumnsOfOneName() {
    assertEquals(
        "shop,shop_2 b,b",
        query("SELECT t.shop, s.shop FROM t, shops s WHERE amount = 5 AND t.shop = s.shop"));
  }

  @Test
  void takesAQueryThatStartsWithACommentOrIsInAFile() {
    String sql = "-- total = all\nSELECT sum(amount) AS n FROM t; -- done";
    assertEquals("n 10", query(sql));
    assertEquals("n 10", query("--------\n" + sql));
    assertEquals("s 😀; -- a", query("SELECT '😀; -- a' AS s; /* it's done */"));
    sh.write("q.sql", "\ufeff" + sql);
    assertEquals(
        List.of("n", "10"), sh.run("mlx sql -f q.sql sales.csv s=shops.jsonl --to csv").lines());
    sh.fails(2, "mlx sql", "no query");
    sh.fails(2, "mlx sql --fille q.sql", "Did you mean '--file'");
  }

  @Test
  void explainsMistakes() {
    sh.fails(3, "mlx sql 'SELECT amont FROM t' sales.csv", "Did you mean 'amount'");
    sh.fails(2, "mlx sql 'SELECT * FROM sales'", "no table 'sales'", "NAME=FILE");
    sh.fails(2, "mlx sql 'SELEC 1'", "not a valid query");
    sh.fails(3, "mlx sql 'SELECT (SELECT amount FROM t)' sales.csv", "More than one row");
    sh.fails(3, "mlx sql 'SELECT * FROM t'", "the step before wrote nothing");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE TABLE x USING csv LOCATION 'DIR/x' AS SELECT 1",
        "WITH a AS (SELECT 1) INSERT OVERWRITE DIRECTORY 'DIR/x' USING csv SELECT * FROM a",
        "SET spark.sql.runSQLOnFiles=true",
        "EXECUTE IMMEDIATE 'SELECT 1'",
        "SELECT * FROM csv.`DIR/sales.csv`",
        "SELECT java_method('java.lang.Math', 'abs', -1)",
        "SELECT IDENTIFIER('ref' || 'lect')('java.lang.Math', 'abs', -1)",
        "SELECT from_xml('<a/>', 'a INT', map('rowValidationXSDPath', 'DIR/sales.csv'))",
        "SELECT (SELECT max(key) FROM (SELECT TRANSFORM(shop) USING 'touch DIR/x' FROM t))"
      })
  void doesNothingButQueryItsTables(String sql) {
    sh.fails(
        2, "mlx sql \"" + sql.replace("DIR", sh.path("").toString()) + "\" sales.csv -o out.csv");
    assertEquals(List.of("sales.csv", "shops.jsonl"), sh.files());
  }
}
