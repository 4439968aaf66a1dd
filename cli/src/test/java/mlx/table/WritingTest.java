package mlx.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.zip.ZipFile;
import mlx.runtime.column.ColumnType;
import mlx.runtime.parse.Reading;
import mlx.table.connect.TableReader;
import mlx.table.read.ReadOptions;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WritingTest {
  /** Long runs, few values, many values and gaps, so that every encoding is used. */
  private static final String VARIED =
      "SELECT id, id DIV 1000 AS run, if(id % 7 = 0, NULL, id % 300) AS few, id / 8 AS many, id % 3 = 0 AS flag,"
          + " concat('level', id % 50) AS level, concat('key', id) AS key, cast(id % 9 AS float) AS single,"
          + " date_add(DATE '2020-01-01', int(id % 400)) AS day, timestamp_seconds(id) AS time,"
          + " cast(id AS decimal(30, 2)) AS wide, if(id % 5 = 0, NULL, array_repeat(id, int(id % 4))) AS list,"
          + " named_struct('size', 9, 'indices', array(1, 5), 'values', array(double(id), 2D)) AS sparse"
          + " FROM range(0, 150000, 1, 3)";

  private Reads reads;
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    reads = new Reads(dir);
    sh = reads.sh;
    sh.write("a.csv", "id,age", "1,20", "2,", "3,40");
  }

  private static String duckdb(String query) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = connection.createStatement()) {
      if (!statement.execute(query)) {
        return "";
      }
      ResultSet result = statement.getResultSet();
      result.next();
      return result.getString(1);
    }
  }

  @Test
  @Tag("slow")
  void plainSparkAndDuckdbReadALargeTable() throws SQLException {
    sh.run("mlx sql \"%s\" -o t.parquet", VARIED);
    sh.run("mlx sql 'SELECT * FROM t' t.parquet -o t.parquet");
    assertEquals(
        "150000",
        duckdb(
            "SELECT count(*) FROM read_parquet('"
                + sh.path("t.parquet")
                + "', file_row_number = true) WHERE id = file_row_number"
                + " AND run = id // 1000 AND few IS NOT DISTINCT FROM if(id % 7 = 0, NULL, id % 300) AND many = id / 8"
                + " AND flag = (id % 3 = 0) AND level = 'level' || id % 50 AND key = 'key' || id AND single = id % 9"
                + " AND day = DATE '2020-01-01' + (id % 400)::INT AND epoch_us(time) = id * 1000000 AND wide = id"
                + " AND len(list) IS NOT DISTINCT FROM if(id % 5 = 0, NULL, id % 4) AND sparse.values = [id, 2]"));
    assertEquals(
        "2",
        duckdb(
            "SELECT count(*) FROM '"
                + sh.path("t.parquet")
                + "' WHERE id = 149999 OR key = 'key70000'"));
    reads.withEngine(
        engine -> {
          Dataset<Row> plain = engine.spark().read().parquet(sh.path("t.parquet").toString());
          assertEquals(150_000, plain.intersect(engine.spark().sql(VARIED)).count());
          assertEquals(
              ColumnType.SPARSE,
              TableReader.read(engine, List.of("t.parquet"), ReadOptions.DETECT)
                  .field("sparse")
                  .type());
        });
  }

  @Test
  void partsAreOneTableWithItsRowNumbers() {
    sh.run("mlx sql 'SELECT id, 2 * id + 1 AS _row FROM range(0, 4, 1, 2)' --parts -o out");
    sh.run("mlx ingest out -o whole.parquet");
    assertTrue(Files.exists(sh.path("out/part-00001.parquet")));
    assertEquals(
        List.of("_row,id", "1,0", "3,1", "5,2", "7,3"),
        sh.run("mlx show whole.parquet --with-row --to csv").lines());
    sh.run("mlx ingest a.csv --parts -o out");
    assertEquals(List.of("1", "2", "3"), sh.column("out", "id"));
    assertEquals(List.of("a.csv", "out", "whole.parquet"), sh.files());
  }

  @Test
  void neverDeletesAUsersDirectory() {
    sh.write("out/notes.txt", "mine");
    sh.fails(1, "mlx ingest a.csv --parts -o out", "Remove it");
    sh.fails(1, "mlx ingest a.csv -o out", "is a directory");
    assertEquals("mine\n", sh.read("out/notes.txt"));
  }

  @Test
  void aFailureLeavesTheOldFileAndNoOther() {
    sh.write("out.csv", "old");
    sh.fails(3, "mlx sql 'SELECT 1 / (id - 3) FROM t' a.csv -o out.csv", "Division by zero");
    sh.fails(1, "mlx ingest a.csv -o nowhere/out.csv", "cannot write");
    sh.fails(2, "mlx ingest a.csv -o out.orc", "cannot be written as .orc");
    assertEquals("old\n", sh.read("out.csv"));
    assertEquals(List.of("a.csv", "out.csv"), sh.files());
  }

  @Test
  void twoWritersLeaveOneWholeFile() {
    List<String> inputs = List.of("titanic.csv", "flights.csv.gz");
    inputs.stream()
        .map(
            name ->
                CompletableFuture.runAsync(
                    () -> sh.run("mlx ingest '%s' -o out.parquet", Data.bundled(name)),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    List<JsonNode> written = sh.rows("out.parquet");
    assertTrue(
        inputs.stream().anyMatch(name -> sh.rows(Data.bundled(name).toString()).equals(written)));
    assertEquals(List.of("a.csv", "out.parquet"), sh.files());
  }

  @Test
  void escapesFormulasOnlyWhenAskedAndOnlyInText() {
    List<String> lines = List.of("n,=name", "-1,=1+1", "-2,\" @x\"", "3,\"+a,b\"", "4,a=b", "5,-x");
    sh.write("f.csv", lines.toArray(String[]::new));
    assertEquals(lines, sh.run("mlx ingest f.csv --to csv").lines());
    assertEquals(
        List.of("n,'=name", "-1,'=1+1", "-2,' @x", "3,\"'+a,b\"", "4,a=b", "5,'-x"),
        sh.run("mlx ingest f.csv --to csv --escape-formulas").lines());
    assertTrue(
        sh.run("mlx describe f.csv --to tsv --escape-formulas").out().contains("\n'=name\t"));
  }

  @Test
  void aWorkbookHoldsTextAsText() throws IOException {
    sh.write(
        "f.csv", "n,text", "12345678901234567,=1+1", "2,@SUM(A1)", "3,\"42\"", "4,a\u0001_x0041_");
    sh.run("mlx show f.csv -o f.xlsx");
    try (ZipFile zip = new ZipFile(sh.path("f.xlsx").toFile())) {
      String sheet =
          new String(
              zip.getInputStream(zip.getEntry("xl/worksheets/sheet1.xml")).readAllBytes(), UTF_8);
      assertFalse(sheet.contains("<f>"), sheet);
    }
    assertEquals(sh.shown("f.csv"), sh.shown("f.xlsx"));
  }

  @Test
  void notesARecipeThatIsLostOnlyIfAColumnChangedInPlace() {
    sh.run("mlx recode a.csv --set 'twice = 2 * age' --to csv").doesNotSay("recipe");
    sh.run("mlx recode a.csv --fill age=mean --to csv")
        .says("does not keep the recipe", "age in place");
    sh.run("mlx recode a.csv --fill age=mean | mlx sql 'SELECT * FROM t'")
        .says("sql does not keep the recipe");
  }

  private void withFooter(String name, long rows, UnaryOperator<String> edit) throws SQLException {
    sh.run("mlx recode a.csv --fill age=mean -o own.parquet");
    Path own = sh.path("own.parquet");
    String footer =
        edit.apply(duckdb("SELECT decode(value) FROM parquet_kv_metadata('" + own + "')"));
    duckdb(
        "COPY (FROM '%s' LIMIT %d) TO '%s' (KV_METADATA {mlx: '%s'})"
            .formatted(own, rows, sh.path(name), footer));
  }

  @Test
  void trustsAFooterOnlyWhileItFits() throws SQLException {
    withFooter("copy.parquet", 3, footer -> footer);
    sh.run("mlx show copy.parquet --to csv").says("does not keep the recipe");
    withFooter("fewer.parquet", 2, footer -> footer);
    sh.run("mlx show fewer.parquet --to csv").says("no longer fits").doesNotSay("does not keep");
    withFooter("newer.parquet", 3, footer -> footer.replace("\"format\":2", "\"format\":3"));
    sh.fails(3, "mlx show newer.parquet", "format version 3");
    withFooter("broken.parquet", 3, footer -> footer.substring(0, 40));
    sh.fails(3, "mlx show broken.parquet", "footer: damaged");
  }

  @Test
  void opensFormatVersionOne() {
    String file = Data.bundled("formats/v1/table.parquet").toString();
    assertEquals(
        List.of(
            "_row,country,amount,day",
            "1,US,1.5,2024-01-25",
            "3,\"NA\",2.0,2024-02-01",
            "4,DE,2.5,"),
        sh.run("mlx show '%s' --with-row --to csv", file).says("changed amount in place").lines());
    reads.withEngine(
        engine ->
            assertEquals(
                new Reading.Conventions(
                    ";",
                    ",",
                    "dmy",
                    List.of("country"),
                    List.of("Land", "Betrag", "Tag"),
                    null,
                    null,
                    null),
                TableReader.read(engine, List.of(file), ReadOptions.DETECT)
                    .history()
                    .reading()
                    .conventions()));
  }
}
