package mlx.table.db;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.net.URISyntaxException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.List;
import mlx.testing.Result;
import mlx.testing.Sql;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** H2 stands for any database whose driver the user brings. */
class OtherDriverTest {
  private static final String DB = "jdbc:h2:./shop;USER=me;PASSWORD=xyzzy";

  private Workdir sh;

  @BeforeEach
  void enter(@TempDir Path dir) throws URISyntaxException {
    Path jar =
        Path.of(org.h2.Driver.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    sh = new Workdir(dir).setting("MLX_CLASSPATH", jar.toString());
    sh.write("new.csv", "id,score", "7,0.5", "8,0.25");
  }

  private List<String> sql(String statements) {
    return Sql.run(
        () -> DriverManager.getConnection("jdbc:h2:" + sh.path("shop"), "me", "xyzzy"), statements);
  }

  @Test
  void readsAndWritesTheStandardTypes() {
    sql(
        """
        CREATE TABLE t (id INT PRIMARY KEY, x REAL, cost DECIMAL(30, 2), ok BOOLEAN, name VARCHAR(9), born DATE,
          seen TIMESTAMP WITH TIME ZONE, raw VARBINARY(2));
        INSERT INTO t (id) VALUES (2);
        INSERT INTO t VALUES (1, 0.1, 12345678901234567890.12, TRUE, 'é''', '1500-01-01', '2024-01-01 10:00:00+02', X'00ff')""");

    Result read =
        sh.run("mlx ingest '%s#t' --to csv", DB).says("H2, in order of ID").doesNotSay("xyzzy");
    sh.run("mlx ingest '%s#t' -o '%s#copy'", DB, DB);

    assertEquals(
        List.of(
            "ID,X,COST,OK,NAME,BORN,SEEN,RAW",
            "1,0.1,12345678901234567890.12,true,é',1500-01-01,2024-01-01 08:00:00,AP8=",
            "2,,,,,,,"),
        read.lines());
    assertEquals(List.of("2"), sql("SELECT count(*) FROM \"copy\""));
    assertEquals(read.lines(), sh.run("mlx show '%s#copy' --to csv", DB).lines());
    sh.run("mlx ingest '%s#t' -o '%s#t' --if-exists replace", DB, DB);
    assertEquals(read.lines(), sh.run("mlx show '%s#t' --to csv", DB).lines());
  }

  @Test
  void aFailedWriteChangesNothing() {
    sql("CREATE TABLE t (id INT CHECK (id < 8), score DOUBLE);\nINSERT INTO t VALUES (1, 1)");
    String write = "mlx ingest new.csv --if-exists replace -o '" + DB + "#t'";

    sh.fails(3, write, "Check constraint");
    sh.fails(3, write + " --with-row", "could not undo");
    sh.fails(
        1, "mlx split new.csv --hold '" + DB + "#held=0.5' -o '" + DB + "#t'", "exists already");

    assertEquals(List.of("1|1.0"), sql("SELECT * FROM t"));
    assertEquals(List.of("T|PUBLIC"), sql("SHOW TABLES"));
  }

  @Test
  void replaceNeverCascadesToAnotherTable() {
    sql(
        "CREATE TABLE t (id INT PRIMARY KEY, score DOUBLE) AS SELECT 7, 1;\nCREATE TABLE u (id INT REFERENCES t ON DELETE CASCADE) AS SELECT 7");
    sh.fails(
        1, "mlx ingest new.csv --if-exists replace -o '" + DB + "#t'", "a foreign key of table U");
    assertEquals(List.of("7"), sql("SELECT * FROM u"));
  }

  @Test
  void theDriverAndTheLoginAreTheCallersOwn() {
    sql("CREATE TABLE t AS SELECT 1 n");
    String show = "mlx show jdbc:h2:./shop#t -v";

    sh.setting("MLX_DB_USER", "me").setting("MLX_DB_PASSWORD", "xyzzy").run(show);
    sh.setting("MLX_DB_PASSWORD", "").fails(1, show, "login refused");
    sh.setting("MLX_CLASSPATH", "").fails(1, show, "no driver", "MLX_CLASSPATH");
    sh.setting("MLX_CLASSPATH", "typo.jar").fails(1, show, "typo.jar: cannot read");
  }
}
