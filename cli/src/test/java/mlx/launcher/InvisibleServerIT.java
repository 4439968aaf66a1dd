package mlx.launcher;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import mlx.cluster.VaultFileSystem;
import mlx.testing.Result;
import mlx.testing.Sh;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** With a server behind it, mlx still behaves as one ordinary process would. */
class InvisibleServerIT {
  @TempDir Path dir;

  @Test
  void outputFilesAndStatusesEqualThoseWithoutAServer() throws IOException {
    String session =
        """
        umask 027
        cp "$DATA/titanic.csv" .
        mlx split titanic.csv --hold test.parquet=0.25 | mlx train --target Survived -o m.mlx
        mlx predict -m m.mlx test.parquet -o scored.csv
        mlx evaluate -m m.mlx test.parquet --require 'auc > 0.999' || echo "status $?"
        mlx show absent.csv || echo "status $?"
        mlx show --too csv || echo "status $?"
        mlx show </dev/null || echo "status $?"
        mlx show titanic.csv --to csv >/dev/full || echo "status $?"
        stat -c '%a %n' *
        """;
    Path on = Files.createDirectory(dir.resolve("on"));
    Path off = Files.createDirectory(dir.resolve("off"));

    Result served = new Sh(on).run(session);
    Result alone = new Sh(off).withOwnServer().setting("MLX_SERVER", "off").run(session);

    assertEquals(alone.out(), served.out());
    // The stages of a pipe write their notes in any order.
    assertEquals(alone.err().lines().sorted().toList(), served.err().lines().sorted().toList());
    assertEquals(
        List.of("status 4", "status 1", "status 2", "status 3", "status 1"),
        served.lines().stream().filter(line -> line.startsWith("status")).toList());
    assertTrue(served.lines().contains("640 m.mlx"), served::toString);
    assertEquals(new Workdir(off).files(), new Workdir(on).files());
    for (String file : List.of("scored.csv", "test.parquet")) {
      assertArrayEquals(new Workdir(off).bytes(file), new Workdir(on).bytes(file), file);
    }
  }

  @Test
  void aTenStagePipeAndParallelMakeFinish() {
    new Workdir(dir)
        .write(
            "Makefile",
            "all: 1.csv 2.csv 3.csv 4.csv 5.csv 6.csv 7.csv 8.csv",
            "%.csv:",
            "\tmlx recode -q in.txt --set 'n = n * $*' | mlx show -q -o $@");

    Result result =
        new Sh(dir)
            .run(
                """
                printf 'n,m\\n5,0\\n' >in.txt
                add() { mlx recode -q --set 'n = n + 1'; }
                mlx ingest -q in.txt | add | add | add | add | add | add | add | add |
                  mlx show --to csv
                make -s -j8
                tail -qn1 ?.csv | cut -d, -f1 | xargs
                """);

    assertEquals(List.of("n,m", "13,0", "5 10 15 20 25 30 35 40"), result.lines());
  }

  @Test
  void callersInDifferentDirectoriesDoNotMix() {
    Result result =
        new Sh(dir)
            .run(
                """
                caller() {
                  mkdir "$1" && cd "$1" && umask "$2"
                  printf 'who,n\\n%s,1\\n' "$1" >in.csv
                  for i in 1 2 3; do mlx ingest -q in.csv -o "out$i.csv"; done
                }
                (caller 'a b' 077) & (caller c 002)
                wait $!
                tail -qn1 */out?.csv | uniq -c | xargs -L1
                stat -c '%a %n' */out1.csv
                """);

    assertEquals(List.of("3 a b,1", "3 c,1", "600 a b/out1.csv", "664 c/out1.csv"), result.lines());
  }

  @Test
  void streamsThatOnlyTheCallerHasAreReadAndWritten() {
    Result result =
        new Sh(dir)
            .run(
                """
                table() { printf 'a,b\\n1,%s\\n' "$1"; }
                mlx show -q <(table substituted) --to csv | tail -n1
                table named | mlx show -q /dev/stdin --to csv -o /dev/stdout | tail -n1
                table descriptor | mlx show -q --to csv -o /dev/fd/7 7>seven
                tail -n1 seven
                mkfifo in out
                table fifo >in &
                mlx show -q in --to csv -o out &
                tail -n1 <out
                wait $!
                table file >t.csv
                printf 'x\\ny\\n' | while read -r line; do mlx show -q t.csv >/dev/null; echo "$line"; done
                """);

    assertEquals(
        List.of("1,substituted", "1,named", "1,descriptor", "1,fifo", "x", "y"), result.lines());
  }

  @Test
  void headEndsAPipeQuietly() {
    Result result =
        new Sh(dir)
            .run(
                """
                mlx show -q "$DATA/flights.csv.gz" --to csv | head -n1
                MLX_SERVER=off mlx show -q "$DATA/flights.csv.gz" --to csv | head -n1
                """);

    assertEquals(2, result.lines().size());
    assertEquals("", result.err());
  }

  @Test
  void aChangedFileIsReadAgainEvenWithItsOldSizeAndTime() {
    Result result =
        new Sh(dir)
            .run(
                """
                for n in 1 2; do
                  printf 'a,b\\n%s,0\\n' $n >t.csv
                  mlx ingest -q t.csv >t.parquet
                  touch -d 2020-01-01 t.csv t.parquet
                  mlx sql -q 'select sum(x.a + y.a) as s from x, y' x=t.csv y=t.parquet --to csv
                done
                """);

    assertEquals(List.of("s", "2", "s", "4"), result.lines());
  }

  @Test
  void sparksLogGoesOnlyToTheCallerThatAskedForIt() {
    new Sh(dir)
        .run(
            """
            query='select sum(hash(id)) as s from (select explode(sequence(1, 500000)) as id)'
            mlx sql "$query" -o quiet.csv -q 2>quiet &
            mlx sql "$query" -o loud.csv -v 2>loud
            wait $!
            """);

    assertTrue(new Workdir(dir).read("loud").contains("INFO SparkContext: Starting job"));
    assertEquals("", new Workdir(dir).read("quiet"));
  }

  @Test
  void followsHadoopsSettingsAndTheVariablesInThem() {
    Result result =
        new Sh(dir)
            .withOwnServer()
            .setting(
                "SPARK_DIST_CLASSPATH",
                VaultFileSystem.class.getProtectionDomain().getCodeSource().getLocation().getPath())
            .setting("SPARK_CONF_DIR", "conf")
            .run(
                """
                mkdir conf old new
                printf 'a,b\\n1,old\\n' >old/t.csv
                printf 'a,b\\n1,new\\n' >new/t.csv
                for root in "$PWD/old" '${env.PLACE}'; do
                  echo "spark.hadoop.fs.vault.impl mlx.cluster.VaultFileSystem" >conf/spark-defaults.conf
                  echo "spark.hadoop.fs.vault.root $root" >>conf/spark-defaults.conf
                  PLACE=$PWD/new mlx show vault://v/t.csv --to csv | tail -n1
                done
                mlx server stop -q
                """);
    assertEquals(List.of("1,old", "1,new"), result.lines());
  }

  @Test
  void aFileTooLargeForTheDiskLeavesTheOldOneWhole() {
    new Sh(dir)
        .withOwnServer()
        .attempt(
            """
            echo old >out.csv
            (ulimit -f 100; MLX_SERVER=off mlx show -q "$DATA/flights.csv.gz" -o out.csv)
            """)
        .exited(1)
        .says("cannot write", "File too large");

    assertEquals(List.of("out.csv"), new Workdir(dir).files());
    assertEquals("old\n", new Workdir(dir).read("out.csv"));
  }
}
