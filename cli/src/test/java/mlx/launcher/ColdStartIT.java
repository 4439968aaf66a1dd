package mlx.launcher;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Needs;
import mlx.testing.Result;
import mlx.testing.Sh;
import mlx.testing.Workdir;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Who gets a server, which one, and when it leaves. */
class ColdStartIT {
  @TempDir Path dir;
  private Sh sh;

  @BeforeEach
  void startFromCold() {
    sh = new Sh(dir).withOwnServer();
    new Workdir(dir).write("t.csv", "a,b", "1,2");
  }

  @AfterEach
  void stopTheServers() {
    sh.run("mlx server stop");
  }

  @Test
  @Needs("pgrep")
  void eightRacingCommandsStartOneServer() {
    Result result =
        sh.run(
            """
            seq 8 | xargs -P8 -I{} mlx ingest -q t.csv -o {}.csv
            cat ?.csv | grep -c 1,2
            pgrep -cf "mlx.server.Server $MLX_RUNTIME_DIR/"
            """);

    assertEquals(List.of("9", "1"), result.lines());
    assertEquals(8, sh.run("mlx server status --json").json().get(0).get("commands").asInt());
  }

  @Test
  void helpAndMistakesStartNoServer() {
    Result result =
        sh.run(
            """
            { mlx --help; mlx --version; mlx train --help; } >/dev/null
            mlx train --targt y || echo "status $?"
            mlx server status
            mlx server stop
            """);

    assertEquals(List.of("status 2", "not running", "not running"), result.lines());
  }

  @Test
  @Needs({"flock", "ps"})
  void theServerKeepsNoPipeOrLockOfTheCommandThatStartedIt() {
    Result result =
        sh.run(
            """
            echo "$(flock lock mlx show -q t.csv --to csv 2>&1 7>&1)"
            flock -n lock echo unlocked
            server=$(mlx server status | grep -oP 'pid \\K\\d+')
            [ "$(ps -o sid= -p "$server")" -eq "$server" ] && echo 'own session'
            stat -c %a run
            """);

    assertEquals(List.of("a,b", "1,2", "unlocked", "own session", "700"), result.lines());
  }

  @Test
  void worksUnderCronWithNoHomeNoLocaleAndNoResolvableHostName() {
    new Workdir(dir).write("hosts", "");

    Result result =
        sh.run(
            """
            mkdir 'é d' && cd 'é d' && cp ../t.csv 'größe 1.csv'
            cron() {
              env -i MLX_RUNTIME_DIR="$MLX_RUNTIME_DIR" \\
                MLX_JAVA_OPTS="-Djdk.net.hosts.file=$OLDPWD/hosts" "$@"
            }
            cron "$PREFIX/bin/mlx" sql -q 'select sum(b) as `ü` from t' t='größe 1.csv' -o 日本.csv
            cron HOME=/nonexistent LANG=xx_XX.ISO-8859-1 "$PREFIX/bin/mlx" show -q 日本.csv --to csv
            cron HOME=/proc "$PREFIX/bin/mlx" show -q 日本.csv --to csv
            cd .. && rm -r 'é d'
            """);

    assertEquals(List.of("ü", "2", "ü", "2"), result.lines());
    assertEquals("", result.err());
  }

  @Test
  void listensOnlyOnLoopback() {
    Result result =
        sh.run(
            """
            mlx sql -q 'select count(*) from t' t=t.csv >/dev/null
            server=$(mlx server status | grep -oP 'pid \\K\\d+')
            for inode in $(readlink /proc/"$server"/fd/* | grep -oP 'socket:\\[\\K\\d+'); do
              cat /proc/net/tcp* | awk -v inode="$inode" '$10 == inode && $4 == "0A" { print $2 }'
            done
            """);

    assertTrue(
        !result.lines().isEmpty() && result.lines().stream().allMatch(a -> a.contains("0100007F:")),
        result::toString);
  }

  @Test
  void otherMemoryOrStaticConfigurationGetsAnotherServer() {
    Result result =
        sh.run(
            """
            count() { "$@" t.csv -q >/dev/null; mlx server status | wc -l; }
            count mlx show
            count mlx show --conf spark.sql.shuffle.partitions=3
            count mlx show --conf=spark.memory.fraction=0.5
            MLX_MEMORY=1g count mlx show
            """);

    assertEquals(List.of("1", "1", "2", "3"), result.lines());
  }

  @Test
  void anUpgradeGetsANewServerAndTheOldOneLeaves() {
    sh.setting("MLX_ARCHIVE", "off")
        .run(
            """
            mkdir -p copy/lib
            cp -R "$PREFIX/lib/mlx/bin" copy
            cp "$PREFIX"/lib/mlx/lib/{mlx.jar,*.options} copy/lib
            ln -s "$PREFIX/lib/mlx/lib/jars" copy/lib
            copy/bin/mlx show -q t.csv
            old=$(mlx server status | grep -oP 'pid \\K\\d+')
            mkdir -p new/mlx && echo 99.0 >new/mlx/version.txt
            "$JAVA_HOME/bin/jar" -uf copy/lib/mlx.jar -C new mlx/version.txt
            copy/bin/mlx show -q t.csv
            [ "$(copy/bin/mlx --version)" = 'mlx 99.0' ]
            await '[ ! -e "/proc/$old/exe" ]'
            mlx server status | grep running
            """);
  }

  @Test
  void anIdleServerLeavesNothingBehindEvenFromALongDirectory() {
    sh.setting("MLX_SERVER_IDLE", "3")
        .setting("MLX_RUNTIME_DIR", dir.resolve("long".repeat(40)).toString())
        .run(
            """
            mlx show -q t.csv
            server=$(mlx server status | grep -oP 'pid \\K\\d+')
            ls -d long*/*.sock /tmp/mlx-scratch-"$server"-*
            await '[ ! -e "/proc/$server/exe" ]'
            [ -z "$(compgen -G 'long*/*.sock'; compgen -G "/tmp/mlx-scratch-$server-*")" ]
            """);
  }

  @Test
  void aWrongMemorySettingIsNamed() {
    sh.attempt("MLX_MEMORY=lots mlx show t.csv").exited(2).says("MLX_MEMORY", "4g");
    sh.attempt("MLX_MEMORY=1k mlx show t.csv").exited(1).says("cannot start", "MLX_MEMORY");
  }

  @Test
  void anotherUsersRuntimeDirectoryIsRefused() {
    sh.attempt(
            """
            theirs=/usr
            if [ "$(id -u)" = 0 ]; then theirs=$PWD/theirs; mkdir -m 700 theirs; chown 65534 theirs; fi
            MLX_RUNTIME_DIR=$theirs mlx show t.csv
            """)
        .exited(1)
        .says("owned by another user", "MLX_RUNTIME_DIR");
  }

  @Test
  @Needs({"perl", "setpriv"})
  void anotherUserCannotConnect() {
    assumeTrue(System.getProperty("user.name").equals("root"), "only root can be another user");

    Result result =
        sh.run(
            """
            ask_status() {
              "$@" perl -MIO::Socket::UNIX -e '
                $SIG{PIPE} = "IGNORE";
                $s = IO::Socket::UNIX->new(Peer => $ARGV[0]) or print("$!\\n"), exit;
                syswrite $s, "\\0" x 5;
                print sysread($s, $_, 1) ? "answered\\n" : "dropped\\n"' run/*.sock
            }
            chmod 755 .
            mlx show -q t.csv >/dev/null
            ask_status env
            ask_status setpriv --reuid 65534
            chmod 777 run run/*.sock
            ask_status setpriv --reuid 65534
            chmod 700 run
            """);

    assertEquals(List.of("answered", "Permission denied", "dropped"), result.lines());
  }
}
