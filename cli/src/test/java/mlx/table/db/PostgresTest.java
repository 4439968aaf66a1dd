package mlx.table.db;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import mlx.testing.Data;
import mlx.testing.Needs;
import mlx.testing.PostgresServer;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
@Needs(value = "setpriv", check = PostgresServer.INSTALLED)
class PostgresTest {
  private static final String TYPES =
      """
      CREATE TYPE mood AS ENUM ('sad', 'ok');
      CREATE DOMAIN price AS numeric(8, 2);
      CREATE TABLE types (id int PRIMARY KEY, small int2, big int8, single real, wide float8, exact numeric(38, 10),
        free numeric, cost price, truth bool, words text, padded char(5), day date, local timestamp, zoned timestamptz,
        clock time, span interval, key uuid, doc jsonb, raw bytea, host inet, feel mood, ints int[], texts text[],
        amounts numeric(6, 2)[], days date[], keys uuid[], times timestamptz[]);
      INSERT INTO types VALUES
        (1, -32768, 9223372036854775807, 0.1, 1e-300, 1234567890123456789012345678.0123456789, 0.25, 19.99, true,
         E'a\\tb\\\\N\\n"é😀', 'ab', '2024-02-29', '2024-03-31 02:30:00.123456', '2024-03-31 02:30+05:30', '23:59:59.5',
         '1 mon 02:00', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"a": [1, null]}', '\\x00ff5c', '10.0.0.1', 'ok',
         '{1,NULL,3}', '{"a,b","NULL",NULL,"q\\"\\\\",""}', '{1.50}', '{2020-01-01,infinity}',
         '{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11}', '{2020-01-01 00:00+01}'),
        (2, 0, 0, '-Infinity', 'Infinity', -0.0000000001, 12345678901234567890.50, 0, false, '', '', 'infinity', '-infinity',
         'infinity', '00:00', '0', NULL, '"x"', '', NULL, 'sad', '{}', '{}', '{}', '{}', '{}', '{}');
      INSERT INTO types (id, words, day, local, zoned) VALUES
        (3, 'NA', '0044-03-15 BC', '1582-10-10 12:00', '9999-12-31 00:00+00'), (4, NULL, '-infinity', NULL, '0044-03-15 10:00+00 BC')
      """;

  private static PostgresServer server;
  private static String db;
  private Workdir sh;

  @BeforeAll
  static void start() throws IOException {
    server = new PostgresServer();
    db = server.url("boss");
    server.sql(TYPES + ";\nCREATE USER guest PASSWORD 'p@ss:w/rd#1 x'");
  }

  @AfterAll
  static void stop() {
    if (server != null) {
      server.close();
    }
  }

  @BeforeEach
  void enter(@TempDir Path dir) {
    sh =
        new Workdir(dir)
            .setting("PGPASSWORD", PostgresServer.PASSWORD)
            .setting("HOME", dir.toString());
    sh.write("new.csv", "id,score", "7,0.5", "8,0.25");
  }

  private List<String> query(String sql) {
    sh.write("q.sql", sql);
    return sh.run("mlx ingest %s --query-file q.sql --to csv", db).lines();
  }

  @Test
  void readsEachTypeAsTheServerHoldsIt() {
    sh.run("mlx ingest %s#types -o t.parquet", db)
        .says(
            "4 rows",
            "PostgreSQL, in order of id",
            "'day' has infinity, which is read as +10000-01-01");

    assertEquals(
        """
        {"id":1,"small":-32768,"big":9223372036854775807,"single":0.1,"wide":1.0E-300,\
        "exact":1234567890123456789012345678.0123456789,"free":0.25,"cost":19.99,"truth":true,\
        "words":"a\\tb\\\\N\\n\\"é😀","padded":"ab","day":"2024-02-29","local":"2024-03-31T02:30:00.123456",\
        "zoned":"2024-03-30T21:00:00Z","clock":"23:59:59.5","span":"1 mon 02:00:00",\
        "key":"a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11","doc":"{\\"a\\": [1, null]}","raw":"AP9c","host":"10.0.0.1",\
        "feel":"ok","ints":[1,null,3],"texts":["a,b","NULL",null,"q\\"\\\\",""],"amounts":[1.50],\
        "days":["2020-01-01","+10000-01-01"],"keys":["a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"],\
        "times":["2019-12-31T23:00:00Z"]}""",
        sh.run("mlx show t.parquet --to jsonl").lines().get(0));
    assertEquals(Arrays.asList("a\tb\\N\n\"é😀", "", "NA", null), sh.column("t.parquet", "words"));
  }

  @Test
  void everyTypeComesBackUnchanged() {
    server.sql("CREATE TABLE twin (LIKE types)");
    sh.run("mlx ingest %s#types | mlx ingest -o %s#twin --if-exists replace", db, db)
        .doesNotSay("anew");
    sh.run("mlx ingest %s#types | mlx ingest -o %s#fresh", db, db);

    assertEquals(
        server.sql("SELECT * FROM types ORDER BY id"),
        server.sql("SELECT * FROM twin ORDER BY id"));
    String unpadded = "SELECT to_jsonb(t) - 'padded' - 'doc' FROM %s t ORDER BY id";
    assertEquals(server.sql(unpadded.formatted("types")), server.sql(unpadded.formatted("fresh")));
    assertEquals(
        List.of(
            "numeric(38,10)",
            "timestamp without time zone",
            "timestamp with time zone",
            "bigint[]"),
        server.sql(
            "SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'fresh'::regclass AND attname IN ('exact', 'local', 'zoned', 'ints') ORDER BY attnum"));
  }

  @Test
  void nestedValuesBecomeJson() {
    sh.run(
        "mlx sql \"SELECT named_struct('a', 1) s, array(array(1), array(2, 3)) n, map('k', 2.5) m\" -o %s#nested",
        db);
    assertEquals(List.of("1|3|2.5"), server.sql("SELECT s->'a', n->1->1, m->'k' FROM nested"));
  }

  @Test
  void aQueryMayHoldWhatPsqlTakes() {
    assertEquals(
        List.of("has,n,n_2", "true,1,2"),
        query("SELECT '{\"a\":1}'::jsonb ? 'a' AS has, 1 n, 2 n; -- done"));
    assertEquals(
        List.of("id", "4", "3", "2", "1"),
        query("SELECT id FROM types ORDER BY id DESC -- last first"));
    assertEquals(List.of("id,free"), query("SELECT id, free FROM types WHERE false"));
    assertEquals(
        List.of("n,m,a", ",12.50,\"[1.5,2.0]\""),
        query("SELECT 'NaN'::numeric n, 12.5::money m, '{1.5,2}'::numeric[] a"));
    sh.run("mlx ingest %s --query 'SELECT 1e50::numeric n, ARRAY[[1],[2]] a' --to csv", db)
        .says("does not fit a decimal", "read flat");
  }

  @Test
  void rowsFollowTheKeyOrTheColumnsAskedFor() {
    server.sql(
        "CREATE SCHEMA crm;\nCREATE TABLE crm.visits (a int, b int, kind text, PRIMARY KEY (b, a));\nINSERT INTO crm.visits VALUES (1, 10, 'y'), (2, 9, 'y'), (1, 9, 'z'), (3, 11, 'x')");

    assertEquals(
        List.of("_row,a,b,kind", "1,1,9,z", "2,2,9,y", "3,1,10,y", "4,3,11,x"),
        sh.run("mlx ingest %s#CRM.Visits --with-row --to csv", db).lines());
    assertEquals(
        List.of("a,b,kind", "3,11,x", "2,9,y", "1,10,y", "1,9,z"),
        sh.run("mlx ingest jdbc:%s#crm.visits --order-by kind --to csv", db).lines());
    sh.fails(3, "mlx ingest " + db + "#crm.visits --order-by knd", "Did you mean 'kind'?");
  }

  @Test
  void replaceKeepsGrantsAndViewsWhileTheColumnsAreTheSame() {
    server.sql(
        "CREATE TABLE kept (score numeric(3, 1), id int PRIMARY KEY);\nINSERT INTO kept VALUES (0.9, 1);\nGRANT SELECT ON kept TO guest;\nCREATE VIEW seen AS SELECT * FROM kept");
    String write = "mlx ingest new.csv -o " + db + "#kept";

    sh.fails(1, write, "exists already", "--if-exists replace");
    sh.run(write + " --if-exists replace").says("rounds to 1 decimal place");
    sh.fails(3, write + " --if-exists append", "duplicate key", "(id)=(7)");
    sh.fails(3, write + " --with-row --if-exists append", "no column '_row'");
    sh.fails(3, write + " --type id=number --if-exists append", "'id' is int4");
    sh.fails(3, write + " --with-row --if-exists replace", "view seen depends");
    assertEquals(
        List.of("0.5|7|t", "0.3|8|t"),
        server.sql("SELECT *, has_table_privilege('guest', 'kept', 'SELECT') FROM seen"));

    server.sql("DROP VIEW seen");
    sh.run(write + " --with-row --if-exists replace").says("made anew");
    sh.run(write + " --if-exists append");
    assertEquals(
        List.of("1|7|0.5", "2|8|0.25", "null|7|0.5", "null|8|0.25"),
        server.sql("SELECT * FROM kept"));
  }

  @Test
  void aUrlsParametersAreNoPartOfAHold() {
    sh.run("mlx split new.csv --hold-where '%s?sslmode=disable#held=id = 8' -o rest.csv", db);
    assertEquals(List.of("8|0.25"), server.sql("SELECT * FROM held"));
    sh.fails(2, "mlx split new.csv --hold " + db + "?password=xyzzy#held").doesNotSay("xyzzy");
  }

  @Test
  void truthsKeepTheirSpellingInAColumnOfText() {
    server.sql("CREATE TABLE answers (a text, b int, c bool)");
    sh.write("a.csv", "a,b,c", "Yes,Yes,Yes", "No,No,No");

    sh.run("mlx ingest a.csv -o %s#answers --if-exists append", db);
    assertEquals(List.of("Yes|1|t", "No|0|f"), server.sql("SELECT * FROM answers"));
  }

  @Test
  void namesAndValuesAreNeverSql() {
    sh.write("odd.csv", "\"a\"\"; drop table types; --\",b?", "\"'); drop table types; --\",\\.");
    sh.run("mlx ingest odd.csv -o '%s#t\"; drop table types'", db);

    assertEquals(
        List.of("'); drop table types; --|\\."),
        server.sql(
            "SELECT \"a\"\"; drop table types; --\", \"b?\" FROM \"t\"\"; drop table types\""));
    assertEquals(sh.shown("odd.csv"), sh.shown(db + "#t\"; drop table types"));
    sh.fails(
        3,
        "mlx ingest new.csv --names " + "é".repeat(32) + ",b -o " + db + "#cut",
        "would cut the name");
  }

  @Test
  void eachMistakeHasItsOwnMessage() {
    server.sql("CREATE SEQUENCE counter");
    sh.fails(
        1,
        "mlx show postgresql://boss@127.0.0.1:" + PostgresServer.closedPort() + "/db#t",
        "cannot connect: Connection refused");
    sh.fails(
        1, "mlx show " + server.url("boss:wrong") + "#types", "wrong password for user 'boss'");
    sh.fails(1, "mlx show " + db + "x#types", "database \"postgresx\" does not exist");
    sh.fails(1, "mlx show " + db + "#typse", "no such table", "Did you mean 'types'?");
    sh.fails(
        1,
        "mlx show '" + server.url("guest:p@ss:w/rd%231%20x") + "#types'",
        "permission denied for table types");
    sh.fails(1, "mlx ingest new.csv -o " + db + "#nowhere.t", "schema \"nowhere\" does not exist");
    sh.fails(2, "mlx show " + db, "names no table", "types");
    sh.fails(2, "mlx show " + db + "?sslmod=require#types", "Did you mean 'sslmode'?");
    sh.fails(1, "mlx show " + db + "?sslmode=require#types", "does not support SSL");
    sh.fails(2, "mlx ingest " + db + " --query 'SELEC 1'", "syntax error");
    sh.fails(2, "mlx ingest " + db + " --query 'DELETE FROM types RETURNING id'", "one SELECT");
    sh.fails(1, "mlx ingest " + db + " --query \"SELECT nextval('counter')\"", "may only read");
    sh.fails(
        3, "mlx ingest " + db + " --query 'SELECT nope FROM types'", "\"nope\" does not exist");
    sh.fails(2, "mlx train new.csv --target score -o " + db + "#model", "must be a file");
  }

  @Test
  void givesUpOnASilentServerAndOnALock() throws IOException, SQLException {
    sh.setting("MLX_DB_TIMEOUT", "1");
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Connection other = server.connect()) {
      sh.fails(
          1,
          "mlx show postgresql://u@127.0.0.1:" + silent.getLocalPort() + "/db#t",
          "cannot connect",
          "timed out");
      other.setAutoCommit(false);
      other.createStatement().execute("LOCK types");
      sh.setting("PGCONNECT_TIMEOUT", "30")
          .fails(1, "mlx show " + db + "#types", "is locked", "after 1 s");
    }
  }

  @Test
  void eachCallerHasItsOwnPasswordAndSettings() throws IOException {
    String show = "mlx ingest --to csv --query 'SELECT current_user u' " + server.url("guest");
    sh.setting("PGPASSWORD", "p@ss:w/rd#1 x").run(show);
    sh.setting("PGPASSWORD", "").fails(1, show, "wants a password");

    sh.write(
        ".pgpass",
        "# a comment",
        "*:1:*:*:no",
        "127.0.0.1:*:postgres:guest:p@ss\\:w/rd#1 x",
        "*:*:*:*:no");
    Files.setPosixFilePermissions(sh.path(".pgpass"), PosixFilePermissions.fromString("rw-r--r--"));
    sh.fails(1, show, "chmod 600");
    Files.setPosixFilePermissions(sh.path(".pgpass"), PosixFilePermissions.fromString("rw-------"));
    sh.setting("PGHOST", "127.0.0.1")
        .setting("PGPORT", "" + server.port())
        .setting("PGUSER", "guest");
    assertEquals(
        List.of("u", "guest"),
        sh.run("mlx ingest --to csv --query 'SELECT current_user u' postgresql:///postgres")
            .lines());
    sh.setting("HOME", sh.path("elsewhere").toString()).fails(1, show, "wants a password");
    sh.run(show.replace(server.url("guest"), "'" + server.url("guest:p@ss:w/rd#1 x") + "'"))
        .doesNotSay("rd#1");
  }

  @Test
  void aConnectionThatDropsIsAnErrorAndNotAShorterTable() {
    String query =
        "SELECT n, CASE n WHEN 90000 THEN pg_terminate_backend(pg_backend_pid()) END FROM generate_series(1, 100000) n";
    sh.fails(
        1, "mlx ingest " + db + " --query '" + query + "' -o t.parquet", "the connection was lost");
    assertEquals(List.of("new.csv"), sh.files());
  }

  @Test
  void aServerThatCrashesDuringAWriteKeepsTheOldTable() throws InterruptedException {
    server.sql(
        """
        CREATE TABLE slow (id int, score float8 CHECK (CASE id WHEN 8 THEN pg_sleep(60) IS NULL END));
        INSERT INTO slow VALUES (1, 1);
        CHECKPOINT""");
    CompletableFuture<Result> write =
        CompletableFuture.supplyAsync(
            () -> sh.attempt("mlx ingest new.csv --if-exists replace -o " + db + "#slow"));
    server.await("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'");
    server.crash();
    server.start();

    write.join().exited(1).says("the connection was lost");
    assertEquals(List.of("1|1"), server.sql("SELECT * FROM slow"));
  }

  @Test
  void aReadThatWaitsForAReplacementSeesAllOfIt() throws SQLException, InterruptedException {
    server.sql("CREATE TABLE live AS SELECT 1 n");
    try (Connection other = server.connect()) {
      other.setAutoCommit(false);
      other.createStatement().execute("TRUNCATE live; INSERT INTO live VALUES (2), (3)");
      CompletableFuture<Result> read =
          CompletableFuture.supplyAsync(() -> sh.run("mlx show --to csv %s#live", db));
      server.await("SELECT FROM pg_locks WHERE NOT granted");
      other.commit();
      assertEquals(List.of("n", "2", "3"), read.join().lines());
    }
  }

  @Test
  void manyPartsKeepTheirOrderOnSparksPath() {
    server.sql(
        "CREATE TABLE many AS SELECT n, md5(n::text) h, n / 4.0 q FROM generate_series(1, 70000) n");
    sh.run("mlx ingest %s#many -o many.parquet", db);
    assertEquals(
        List.of("_row,n", "70000,70000"),
        sh.run("mlx recode many.parquet --where 'n > 69999' --keep n --with-row --to csv").lines());
    sh.setting("MLX_TABLE_MEMORY", "0");
    sh.run("mlx sql 'SELECT _row AS at, * FROM a' a=%s#many -o %s#copied", db, db);
    assertEquals(
        List.of("70000"),
        server.sql("SELECT count(*) FROM many JOIN copied USING (n, h, q) WHERE at = n"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "0"})
  void aModelScoresATableAndItsCsvAlike(String memory) {
    String csv = Data.bundled("titanic.csv").toString();
    String table = db + "#titanic" + memory;
    sh.setting("MLX_TABLE_MEMORY", memory).run("mlx ingest %s -o %s", csv, table);
    Set<String> scores = new HashSet<>();
    for (String trained : List.of(csv, table)) {
      sh.run(
          "mlx recode %s --fill Age=median | mlx train --target Survived --learner logistic --features Age,Sex,Fare,Embarked -o m.mlx",
          trained);
      for (String scored : List.of(csv, table)) {
        scores.add(sh.run("mlx predict -m m.mlx %s --to csv", scored).out());
      }
    }
    assertEquals(1, scores.size());
  }
}
