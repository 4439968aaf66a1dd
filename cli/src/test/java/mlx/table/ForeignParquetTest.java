package mlx.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import mlx.engine.Engine;
import mlx.testing.Data;
import mlx.testing.DuckDb;
import mlx.testing.Engines;
import mlx.testing.Workdir;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The corners of Parquet that other tools use. */
class ForeignParquetTest {
  private Workdir sh;

  @BeforeEach
  void start(@TempDir Path dir) {
    sh = new Workdir(dir);
  }

  private void fromDuckDb(String query) {
    DuckDb.query("COPY (" + query + ") TO " + DuckDb.quote(sh.path("in.parquet")));
  }

  /** The rows, which must be the same after mlx has written them. */
  private String rows(Object file) {
    String direct = Reads.json(sh.run("mlx show '%s' --to jsonl", file));
    assertEquals(direct, Reads.json(sh.run("mlx ingest '%s' | mlx show --to jsonl", file)));
    return direct;
  }

  @Test
  void readsBrotliHalfFloatsWideDecimalsAndNestedTimes() {
    Path file = Data.bundled("foreign/rare.parquet");
    assertEquals(
        "{'half':-0.33325195,'wide':1.0E50,'inner':{'at':'2024-02-29T13:45:01.123456','clock':'10:30:00','halves':[1.5,null]},"
            + "'seen':{'2024-02-29 13:45:01.123456':'2024-02-29T13:45:01.123456Z'},'split':2.5} "
            + "{'half':null,'wide':null,'inner':{'at':null,'clock':null,'halves':null},'seen':null,'split':null}",
        rows(file));
    sh.run("mlx show '%s'", file).says("'wide' has decimals of more than 38 digits");
  }

  @Test
  @Tag("slow")
  void aQueryMayTakeATimeWithNoZoneAsUtc() {
    fromDuckDb("SELECT TIMESTAMP '1970-01-02 00:00:00' AS seen");
    assertEquals(
        List.of("s", "86400"),
        sh.run("mlx sql 'SELECT CAST(seen AS BIGINT) AS s FROM t' in.parquet --to csv").lines());
  }

  @Test
  void readsIntervalsAsText() {
    fromDuckDb(
        "SELECT INTERVAL '14 months 3 days 36 hours' AS a, [INTERVAL '1.5 seconds', INTERVAL '0 days'] AS b");
    assertEquals("{'a':'P1Y2M3DT36H','b':['PT1.5S','P0D']}", rows("in.parquet"));
  }

  @ParameterizedTest
  @CsvSource({"5, true", "15, true", "25, true", "5, false", "15, false", "25, false"})
  void readsDecimalsOfVariableLength(int digits, boolean dictionary) throws IOException {
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message m { optional binary x (DECIMAL(" + digits + ",2)); }");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new LocalOutputFile(sh.path("in.parquet")))
            .withType(schema)
            .withDictionaryEncoding(dictionary)
            .build()) {
      for (int cents : new int[] {-12_345, 7, 7, 7, 7, 7}) {
        writer.write(
            new SimpleGroup(schema)
                .append(
                    "x", Binary.fromConstantByteArray(BigInteger.valueOf(cents).toByteArray())));
      }
    }
    assertEquals("{'x':-123.45}" + " {'x':0.07}".repeat(5), rows("in.parquet"));
  }

  @Test
  void anUnsupportedColumnDoesNotBlockTheOthers() {
    fromDuckDb("SELECT 1 AS id, 'a'::VARIANT AS v, 2 AS n");
    assertEquals(
        List.of("id,n", "1,2"),
        sh.run("mlx show in.parquet --to csv")
            .says("unsupported columns: 'v' (of type VARIANT")
            .lines());
    fromDuckDb("SELECT 'a'::VARIANT AS v");
    sh.fails(3, "mlx show in.parquet", "every column is unsupported").doesNotSay("damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"INT96", "TIMESTAMP_MICROS"})
  @Tag("slow")
  void readsSparksJulianCalendar(String timestamps) {
    try (Engine engine = Engines.quiet(sh.path(""))) {
      engine.spark().conf().set("spark.sql.parquet.datetimeRebaseModeInWrite", "LEGACY");
      engine.spark().conf().set("spark.sql.parquet.int96RebaseModeInWrite", "LEGACY");
      engine.spark().conf().set("spark.sql.parquet.outputTimestampType", timestamps);
      engine.spark().conf().set("spark.sql.session.timeZone", "Asia/Tokyo");
      engine
          .spark()
          .sql("SELECT DATE '1000-01-01' AS d, array(TIMESTAMP '1000-01-01 10:00:00Z') AS t")
          .write()
          .parquet(sh.path("old").toString());
    }
    assertEquals("{'d':'1000-01-01','t':['1000-01-01T10:00:00Z']}", rows("old"));
  }

  @Test
  @Tag("slow")
  void tellsAStructsFieldFromAColumnWithADot() {
    fromDuckDb("SELECT {b: range} AS a, -range AS \"a.b\" FROM range(200000)");
    sh.run("mlx ingest in.parquet -o out.parquet");
    assertEquals(
        List.of("200000"),
        DuckDb.query(
            "SELECT count(*) FROM "
                + DuckDb.quote(sh.path("out.parquet"))
                + " t WHERE t.a['b'] = _row - 1 AND \"a.b\" = 1 - _row"));
  }

  @Test
  @Tag("slow")
  void structsAndListsNestAsDeepAsTheLimitSays() {
    for (String[] marks : new String[][] {{"{a: ", "}"}, {"[", "]"}}) {
      fromDuckDb("SELECT " + marks[0].repeat(64) + 1 + marks[1].repeat(64) + " AS x");
      assertTrue(rows("in.parquet").contains("1" + marks[1].repeat(64)));
      sh.fails(3, "mlx sql 'SELECT array(x) AS y FROM t' in.parquet", "more than 64 deep");
      fromDuckDb("SELECT " + marks[0].repeat(65) + 1 + marks[1].repeat(65) + " AS x");
      sh.fails(3, "mlx show in.parquet", "more than 64 deep");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ingest in.parquet",
        "recode in.parquet --fill local=mode --where 'hour(local) >= 0'",
        "recode in.parquet --set 'later = local + interval 1 day' --set 'local = later - interval 1 day' | mlx split --hold h.parquet=0.2 --time y",
        "sql 'SELECT * FROM t' in.parquet",
        "predict -m m.mlx in.parquet"
      })
  @Tag("slow")
  void aTimeWithNoZoneComesOutAsItWentIn(String command) {
    fromDuckDb(
        "SELECT range AS y, TIMESTAMP '2024-03-31 02:30:00' + to_hours(range) AS local, local::TIMESTAMP_NS AS nanos, local::TIMESTAMPTZ AS instant FROM range(30)");
    sh.run("mlx train in.parquet --formula 'y ~ local' --learner linear -o m.mlx");
    sh.run("mlx " + command + " -o out.parquet");
    assertEquals(
        List.of("TIMESTAMP 2024-03-31 02:30:00, TIMESTAMP, TIMESTAMP WITH TIME ZONE"),
        DuckDb.query(
            "SELECT concat(typeof(local), ' ', local, ', ', typeof(nanos), ', ', typeof(instant)) FROM "
                + DuckDb.quote(sh.path("out.parquet"))
                + " WHERE y = 0"));
  }
}
