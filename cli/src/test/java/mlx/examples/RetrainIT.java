package mlx.examples;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import mlx.testing.Data;
import mlx.testing.Result;
import mlx.testing.Sh;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The cron example, run as cron runs it: through the launcher, with next to no environment. */
class RetrainIT {
  private static final String PRELUDE =
      """
      cron() {
        env -i PATH="${PATH#*:}" MLX="$PREFIX/bin/mlx" TMPDIR="$PWD" MLX_MEMORY="$MLX_MEMORY" \\
          MLX_RUNTIME_DIR="$MLX_RUNTIME_DIR" MLX_JAVA_OPTS="$MLX_JAVA_OPTS" "$@"
      }
      retrain() { cron "$@" "$SCRIPT" site; }
      drop() {
        mkdir -p site/drops
        for month in "$@"; do
          gzip -dc "$DATA/flights.csv.gz" | awk -F, -v m="$month" 'NR == 1 || $2 == m + 0' \\
            >"site/drops/2013-$month.csv"
        done
      }
      decisions() { sed 's/.*"decision":"\\([a-z_]*\\)".*/\\1/' site/model.mlx.history/log.jsonl; }
      """;

  @TempDir static Path trained;
  private Sh sh;

  private static Sh in(Path dir) {
    return new Sh(dir)
        .setting("SCRIPT", Data.ROOT.resolve("examples/retrain/retrain.sh").toString());
  }

  @BeforeAll
  static void trainTheFirstModel() {
    Result first = in(trained).run(PRELUDE + "drop 01 02 03 04; retrain");
    assertEquals("", first.out() + first.err());
    in(trained).run(PRELUDE + "cp site/model.mlx first.mlx; drop 05 06 07 08 09 10 11 12");
  }

  @BeforeEach
  void copyTheSite(@TempDir Path dir) {
    sh = in(dir).setting("TRAINED", trained.toString());
    run("cp -a \"$TRAINED\"/. .");
  }

  private Result run(String script) {
    return sh.run(PRELUDE + script);
  }

  @Test
  void promotesABetterModelInSilence() {
    Result second = run("retrain; cmp -s first.mlx site/model.mlx && exit 1; decisions");

    assertEquals("", second.err());
    assertEquals(List.of("promoted", "promoted"), second.lines());
    run(
        "head -1 site/scores.csv | grep -q prob_true; test $(wc -l <site/scores.csv) = $(wc -l <site/drops/2013-12.csv)");
  }

  @Test
  void refusesAModelOfShuffledLabelsAndStillScores() {
    run(
        """
        for file in site/drops/2013-0?.csv; do
          awk -F, -v OFS=, 'NR == FNR { delay[NR] = $6; n = NR - 1; next }
            FNR > 1 { $6 = delay[2 + (FNR * 7919) % n] } 1' "$file" "$file" >shuffled
          mv shuffled "$file"
        done
        rm site/scores.csv
        """);

    sh.attempt(PRELUDE + "retrain").exited(4).says("mlx promote: refused");
    assertEquals(
        List.of("promoted", "refused"),
        run("cmp first.mlx site/model.mlx; test -s site/scores.csv; decisions").lines());
  }

  @Test
  void stopsAtADropThatLacksAColumn() {
    run("cut -d, -f1-15,17- site/drops/2013-12.csv >cut.csv; mv cut.csv site/drops/2013-12.csv");

    sh.attempt(PRELUDE + "retrain").exited(4).says("distance is missing");
    run("cmp first.mlx site/model.mlx");
  }

  @Test
  void overlappingRunsTakeTurnsWhilePredictSeesOneModelOrTheOther() {
    Result log =
        run(
            """
            score() { mlx predict -q -m "$1" site/drops/2013-01.csv --to csv | cksum; }
            retrain & one=$!
            retrain & two=$!
            while kill -0 $one 2>/dev/null || kill -0 $two 2>/dev/null; do score site/model.mlx; done >seen
            wait $one; wait $two
            { score first.mlx; score site/model.mlx; } >allowed
            test -s seen
            grep -vxFf allowed seen && exit 1
            decisions
            """);

    assertEquals(List.of("promoted", "promoted", "promoted"), log.lines());
  }

  @Test
  void promoteWaitsForALockThatAnotherProcessHolds() throws IOException {
    Path lock = Path.of(run("realpath site/model.mlx.history/lock").out().strip());
    try (FileChannel held = FileChannel.open(lock, StandardOpenOption.WRITE)) {
      held.lock();
      run(
          """
          mlx promote first.mlx --into site/model.mlx site/drops/2013-12.csv >out 2>err &
          await 'grep -q waiting err'
          test "$(decisions)" = promoted
          """);
    }

    run("await 'grep -q promoted out'");
  }

  /**
   * A file that the stage must read becomes a FIFO, so the kill comes when the stage opens it. At
   * "log", promote holds the lock and has judged the candidate, and the JVM that dies is its own.
   */
  @Test
  void aKillAtAnyStageLeavesAWholeModel() {
    Result result =
        run(
            """
            cat >killer <<'END'
            #!/usr/bin/env bash
            [ "$1" = "${STAGE%:*}" ] || exec "$REAL" "$@"
            case $STAGE in
              *:log) file=model.mlx.history/log.jsonl; export MLX_SERVER=off ;;
              *) for file; do [[ $file = *.csv || $file = *.parquet ]] && break; done ;;
            esac
            mv "$file" ../aside; mkfifo "$file"
            "$REAL" "$@" &
            exec 7>"$file"
            kill -9 $!; wait $!; echo $? >../status
            mv ../aside "$file"
            kill -9 $PPID
            END
            chmod +x killer
            cp site/scores.csv first.csv
            for stage in ingest drift recode split train promote promote:log predict; do
              retrain MLX="$PWD/killer" REAL="$PREFIX/bin/mlx" STAGE=$stage && exit 1
              cmp first.csv site/scores.csv
              cmp -s first.mlx site/model.mlx && model=old || model=new
              echo "$stage $(cat status) $model $(decisions | wc -l)"
              rm status
            done
            mlx predict -q -m site/model.mlx site/drops/2013-01.csv -o check.csv
            retrain
            cmp first.mlx site/model.mlx.history/000001.mlx
            echo $(decisions) $(cd site/model.mlx.history; ls -A)
            """);

    assertEquals(
        """
        ingest 137 old 1
        drift 137 old 1
        recode 137 old 1
        split 137 old 1
        train 137 old 1
        promote 137 old 1
        promote:log 137 old 1
        predict 137 new 2
        promoted promoted promoted 000001.mlx 000002.mlx lock log.jsonl
        """,
        result.out());
  }
}
