package mlx.table.db;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import mlx.testing.Result;
import mlx.testing.Sql;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteTest {
  private Workdir sh;

  @BeforeEach
  void enter(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write("new.csv", "id,score", "7,0.5", "8,0.25");
  }

  private Connection connect() throws SQLException {
    return DriverManager.getConnection("jdbc:sqlite:" + sh.path("a.db"));
  }

  private List<String> sql(String statements) {
    return Sql.run(this::connect, statements);
  }

  @Test
  void theValuesSettleEachColumnsType() {
    sql(
        """
        CREATE TABLE t (id INTEGER PRIMARY KEY, wider INT, gaps INT, mixed INT, zip TEXT, day, at DATETIME, ok BOOLEAN, raw BLOB);
        INSERT INTO t VALUES (2, 2.5, '', 'many', '01234', '2024-02-29', '2024-01-01T10:00:00+02:00', 0, x'00ff'),
          (1, 1, 9007199254740993, 3, 'NA', NULL, '2024-01-01', 1, NULL)""");

    Result read = sh.run("mlx ingest sqlite:a.db#T --to jsonl");

    read.says(
        "'mixed' mixes types, as in '3', 'many'",
        "'gaps' has text such as ''",
        "SQLite, in order of id");
    assertEquals(
        """
        {"id":1,"wider":1.0,"gaps":9007199254740993,"mixed":"3","zip":"NA","day":null,"at":"2024-01-01T00:00:00Z","ok":true,"raw":null}
        {"id":2,"wider":2.5,"gaps":null,"mixed":"many","zip":"01234","day":"2024-02-29","at":"2024-01-01T08:00:00Z","ok":false,"raw":"AP8="}
        """,
        read.out());
    assertEquals(
        List.of("n", "2"),
        sh.run("mlx ingest sqlite:a.db --query 'SELECT count(*) n FROM t;' --order-by n --to csv")
            .lines());
  }

  @Test
  void aTableComesBackAsItWasWritten() {
    sh.write(
        "t.csv",
        "\"a\"\"; drop table t\",x,ok,day,at",
        "it's,1.0,true,2024-02-29,2024-01-01 10:00:00.25",
        ",,,,");
    sh.run("mlx ingest t.csv -o 'sqlite:a b?.db#x.y'");
    sh.setting("HOME", sh.path("").toString()).run("mlx ingest t.csv -o sqlite:~/a.db#t");

    assertEquals("it's|1.0|1|2024-02-29|2024-01-01 10:00:00.25", sql("SELECT * FROM t").get(0));
    assertEquals(sh.shown("t.csv"), sh.shown("sqlite:a b?.db#x.y"));
  }

  @Test
  void replaceKeepsIndexesAndAFailedWriteChangesNothing() {
    sql(
        "CREATE TABLE t (id INT, score REAL);\nCREATE UNIQUE INDEX one ON t (id);\nINSERT INTO t VALUES (8, 1)");
    String write = "mlx ingest new.csv -o sqlite:a.db#t";

    sh.fails(1, write, "exists already");
    sh.fails(3, write + " --if-exists append", "UNIQUE constraint failed");
    assertEquals(List.of("8|1.0"), sql("SELECT * FROM t"));
    sh.run(write + " --if-exists replace");
    sh.fails(3, write + " --if-exists append", "UNIQUE constraint failed");
    sh.run(write + " --if-exists replace --with-row");
    assertEquals(List.of("1|7|0.5", "2|8|0.25"), sql("SELECT * FROM t"));
  }

  @Test
  void theTablesOfOneCommandAppearTogetherOrNotAtAll() {
    sql("CREATE TABLE train (id)");
    String split = "mlx split new.csv --hold sqlite:a.db#test=0.5 -o sqlite:a.db#train";

    sh.fails(1, split, "exists already");
    assertEquals(List.of("train"), sql("SELECT name FROM sqlite_master"));
    sh.run(split + " --if-exists replace");
    assertEquals(List.of("15"), sql("SELECT a.id + b.id FROM test a, train b"));
  }

  @Test
  void resultsGoToATableToo() {
    sh.run("mlx describe new.csv -o sqlite:a.db#log");
    sh.run("mlx describe new.csv -o sqlite:a.db#log --if-exists append");
    assertEquals(List.of("4"), sql("SELECT count(*) FROM log"));
    sh.run("mlx inspect sqlite:a.db#log");
    sh.fails(2, "mlx describe new.csv -o log.csv --if-exists append", "is for databases");
  }

  @Test
  void aMistakeCreatesNothing() {
    sh.fails(1, "mlx show sqlite:typo.db#t", "typo.db: cannot read: no such file");
    sh.fails(1, "mlx ingest new.csv -o sqlite:typo/a.db#t", "no such file or directory");
    sh.fails(2, "mlx ingest new.csv -o sqlite:a.db", "names no table");
    sh.fails(2, "mlx ingest new.csv -o sqlite:a.db#sqlite_x", "reserved");
    sh.fails(3, "mlx show sqlite:new.csv#t", "not a database");
    sh.fails(3, "mlx ingest new.csv -o sqlite:new.csv#t", "not a database");
    sh.fails(2, "mlx ingest new.csv --query 'SELECT 1'", "for databases");
    assertEquals(List.of("new.csv"), sh.files());

    sql("CREATE TABLE t AS SELECT 1 n");
    sh.fails(3, "mlx show a.db", "sqlite:a.db#TABLE");
    sh.fails(2, "mlx ingest sqlite:a.db --query 'DELETE FROM t RETURNING n'", "one SELECT");
    sh.fails(1, "mlx ingest sqlite:a.db --query 'SELECT * FROM u'", "no such table: u");
    sh.fails(2, "mlx ingest sqlite:a.db --query 'SELECT 1; SELECT 2'", "one SELECT");
    assertEquals(List.of("1"), sql("SELECT * FROM t"));
  }

  @Test
  @Tag("slow")
  void aLockedFileIsWaitedForAndThenReported() throws SQLException {
    sql("CREATE TABLE t AS SELECT 1 n");
    CompletableFuture<Result> patient;
    try (Connection other = connect()) {
      other.createStatement().execute("BEGIN EXCLUSIVE");
      patient =
          CompletableFuture.supplyAsync(
              () -> new Workdir(sh.path("")).run("mlx show sqlite:a.db#t --to csv"));
      sh.setting("MLX_DB_TIMEOUT", "1")
          .fails(1, "mlx ingest new.csv -o sqlite:a.db#u", "is locked", "after 1 s");
    }
    assertEquals(List.of("n", "1"), patient.join().lines());
  }
}
