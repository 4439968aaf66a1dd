package mlx.launcher;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Installation;
import mlx.testing.Result;
import mlx.testing.Sh;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Signals, deaths and exhausted memory leave no half-written file and no broken server. */
class InterruptionIT {
  /** Job control lets a background command get SIGINT. The work takes hours; deaf's never polls. */
  private static final String SET_UP =
      """
      set -m
      mkdir work tmp && cd work
      export MLX_TMPDIR=$OLDPWD/tmp
      server() { mlx server status --json | grep -oP "\\"$1\\": ?\\K\\d+"; }
      spark() {
        exec mlx sql 'select sum(hash(a.hour, b.hour, c.hour)) as s from t a, t b, t c' \\
          t="$DATA/flights.csv.gz" -o out.csv
      }
      deaf() {
        exec mlx sql -o out.csv 'select sum(hash(a.id, b.id)) as s from
          (select explode(sequence(1, 900000)) as id) a, (select explode(sequence(1, 900000)) as id) b'
      }
      xgboost() {
        exec mlx train "$DATA/flights.csv.gz" -o out.mlx --target dep_delay \\
          --features carrier,hour,distance --trees 100000 --depth 12 --rate 0.0001
      }
      ticks() { awk '{ print $14 + $15 }' "/proc/$1/stat"; }
      is_idle() {
        [ ! -e "/proc/$1/exe" ] ||
          { before=$(ticks "$1"); sleep 1; [ $(($(ticks "$1") - before)) -lt 3 ]; }
      }
      leftovers() { find . "$MLX_TMPDIR" -mindepth 1; }
      """;

  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource({"spark, INT, 130", "xgboost, INT, 130", "xgboost, KILL, 137", "deaf, KILL, 137"})
  void aSignalToTheClientCancelsItsWork(String work, String signal, String status) {
    Result result =
        new Sh(dir)
            .setting("MLX_RUNTIME_DIR", Installation.ROOT.resolve("signals").toString())
            .run(
                SET_UP
                    + """
                    mlx train -q "$DATA/titanic.csv" --target Survived -o /dev/null >/dev/null
                    pid=$(server pid)
                    start=$(ticks "$pid")
                    %s 2>/dev/null &
                    await '[ "$(ticks "$pid")" -gt $((start + 400)) ]'
                    kill -%s $!
                    wait $! || echo $?
                    await 'is_idle "$pid"'
                    leftovers
                    """
                        .formatted(work, signal));

    assertEquals(List.of(status), result.lines());
  }

  @Test
  void withoutAServerCtrlCCleansUpAndTheNextCommandSweepsAfterAKill() {
    Result result =
        new Sh(dir)
            .setting("MLX_SERVER", "off")
            .run(
                SET_UP
                    + """
                    mkfifo ../never
                    for signal in INT KILL; do
                      mlx split -q "$DATA/titanic.csv" --hold held.csv=0.5 --hold ../never=0.1 \\
                        --hold also.csv=0.1 -o rest.csv &
                      await 'compgen -G ".mlx-*" >/dev/null'
                      kill -$signal $!
                      wait $! || echo $?
                      [ $signal = INT ] || { [ -n "$(leftovers)" ]; mlx ingest -q "$DATA/titanic.csv" >/dev/null; }
                      leftovers | grep -v csv$ || true
                    done
                    """);

    assertEquals(List.of("130", "137"), result.lines());
  }

  @Test
  void aCommandOutlivesItsServerWithTheInputThatItHadRead() {
    Result result =
        new Sh(dir)
            .withOwnServer()
            .run(
                SET_UP
                    + """
                    mkfifo ../in
                    mlx show -q -o out.csv <../in &
                    exec 7>../in
                    printf 'a,b\\n1,2\\n' >&7
                    await 'grep -rq 1,2 "$MLX_TMPDIR"'
                    old=$(server pid)
                    kill -9 "$old"
                    printf '3,4\\n' >&7
                    exec 7>&-
                    wait $!
                    mlx show -q out.csv --to csv
                    [ "$(server pid)" != "$old" ]
                    leftovers
                    mlx server stop -q
                    """);

    assertEquals(List.of("a,b", "1,2", "3,4", "./out.csv"), result.lines());
  }

  @Test
  void aCommandThatHadWrittenReportsItsServersDeath() {
    new Sh(dir)
        .withOwnServer()
        .attempt(
            SET_UP
                + """
                mlx show -q "$DATA/flights.csv.gz" --to csv |
                  { head -c1; kill -9 "$(server pid)"; cat; } >/dev/null
                """)
        .exited(1)
        .says("the server died", "Run it again");
  }

  @Test
  void stoppingTheServerEndsItsCommands() {
    new Sh(dir)
        .withOwnServer()
        .attempt(
            SET_UP
                + """
                spark &
                await '[ "$(server running)" = 1 ]'
                mlx server stop
                [ -z "$(leftovers)" ] || exit 99
                wait $!
                """)
        .exited(1)
        .says("the server was stopped");
  }

  @Test
  void runningOutOfMemoryNamesTheSettingAndHarmsNoLaterCommand() {
    Result result =
        new Sh(dir)
            .withOwnServer()
            .setting("MLX_MEMORY", "300m")
            .run(
                SET_UP
                    + """
                    mlx sql -o big.csv "select size(collect_list(repeat(id, 9000))) as n
                      from (select explode(sequence(1, 900000)) as id)" || echo "status $?"
                    leftovers
                    mlx sql -q 'select count(*) as n from t' t="$DATA/titanic.csv" --to csv
                    mlx server stop -q
                    """)
            .says("out of memory", "MLX_MEMORY");

    assertEquals(List.of("status 1", "n", "891"), result.lines());
  }
}
