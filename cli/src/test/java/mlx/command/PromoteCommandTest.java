package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import mlx.runtime.common.Json;
import mlx.testing.Data;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class PromoteCommandTest {
  private static Workdir made;
  private Workdir sh;

  @BeforeAll
  static void train(@TempDir Path dir) {
    made = new Workdir(dir);
    made.run(
        "mlx split '%s' --hold-where 'test.parquet=_row %% 4 = 0' -o train.parquet",
        Data.bundled("titanic.csv"));
    String train = "mlx train train.parquet --learner logistic ";
    made.run(train + "--target Survived --features Sex,Pclass,Age -o good.mlx");
    made.run(train + "--target Survived --features Pclass -o fair.mlx");
    made.run(train + "--target Survived --features SibSp -o poor.mlx");
    made.run(train + "--target Sex --features Pclass -o other.mlx");
    made.run(
        "mlx recode train.parquet --set 'Survived = 1 - Survived' | mlx train --learner logistic --target Survived --features Sex -o flipped.mlx");
  }

  @BeforeEach
  void copyModels(@TempDir Path dir) {
    sh = new Workdir(dir);
    made.files().forEach(name -> sh.write(name, made.bytes(name)));
  }

  private static String promote(String candidate) {
    return "mlx promote " + candidate + ".mlx --into current.mlx test.parquet ";
  }

  @Test
  void modelsOfOneLossAreComparedByItsMetric() {
    String train = "mlx train train.parquet --target Fare --features Pclass ";
    sh.run(train + "--loss quantile:0.9 -o high.mlx");
    sh.run(train + "--learner linear -o mean.mlx");
    sh.write("current.mlx", sh.bytes("high.mlx"));
    assertEquals("pinball", sh.run(promote("high") + "--json").json().get("metric").asText());
    assertEquals("rmse", sh.run(promote("mean") + "--json").json().get("metric").asText());
  }

  private void assertInUse(String name) {
    assertArrayEquals(made.bytes(name + ".mlx"), sh.bytes("current.mlx"), name);
  }

  private List<String> decisions() {
    return sh.read("current.mlx.history/log.jsonl")
        .lines()
        .map(line -> Json.parse(line, "log").get("decision").asText())
        .toList();
  }

  private List<String> history() {
    return new Workdir(sh.path("current.mlx.history")).files();
  }

  @Test
  void aCandidateThatHasSeenTheRowsIsRefusedOrWarnedOfEvenWhenQuiet() {
    String onItsOwnRows = "mlx promote -q good.mlx --into current.mlx train.parquet --json";

    sh.fails(4, onItsOwnRows + " --strict", "was trained on");
    JsonNode logged = sh.run(onItsOwnRows).says("warning", "was trained on").json();

    assertTrue(logged.at("/warnings/0").asText().contains("was trained on"));
    assertEquals(
        logged.toString(), sh.read("current.mlx.history/log.jsonl").lines().toList().get(1));
    assertEquals(List.of("refused", "promoted"), decisions());
  }

  @Test
  void theLatestFewOfTheTrainingRowsAreRecognisedInAFileOfTheirOwn() {
    Random random = new Random(1);
    List<String> rows =
        Stream.generate(() -> random.nextGaussian() + "," + random.nextInt(2)).limit(5200).toList();
    sh.write("year.csv", "x,y", String.join("\n", rows.subList(0, 5000)));
    sh.write("last.csv", "x,y", String.join("\n", rows.subList(4800, 5000)));
    sh.write("next.csv", "x,y", String.join("\n", rows.subList(5000, 5200)));
    sh.run("mlx train year.csv --target y --learner logistic -o new.mlx");

    sh.fails(4, "mlx promote --strict new.mlx --into current.mlx last.csv", "was trained on");
    sh.run("mlx promote --strict new.mlx --into current.mlx next.csv").doesNotSay("warning");
  }

  @Test
  void theThresholdInUseNeverChangesInSilence() {
    sh.run(
        "mlx train train.parquet --learner logistic --target Survived --features Pclass --threshold 0.276 -o current.mlx");

    JsonNode kept =
        sh.run(promote("good") + "--keep-threshold --json").doesNotSay("warning").json();
    assertEquals(
        0.276, sh.run("mlx inspect current.mlx --json").json().get("threshold").asDouble());
    assertNotEquals(kept.get("candidate_sha256"), kept.get("in_use_sha256"));

    JsonNode changed = sh.run(promote("good") + "-q --json").says("from 0.276 to 0.5").json();
    assertTrue(changed.at("/warnings/0").asText().contains("--keep-threshold"));
    assertInUse("good");
  }

  @Test
  void promotesTheFirstABetterAndAnIdenticalModelButNotAWorseOne() {
    sh.run(promote("fair"));
    JsonNode better = sh.run(promote("good") + "--strict --json").json();
    sh.run(promote("good") + "--strict --metric auc");
    sh.fails(4, promote("poor"), "worse than", "current.mlx is unchanged");

    assertInUse("good");
    assertEquals(
        sh.run("mlx evaluate -m fair.mlx test.parquet --json").json().get("log_loss").asDouble(),
        better.get("current_value").asDouble(),
        1e-12);
    assertTrue(better.get("difference_high").asDouble() < 0);
    assertEquals(List.of("promoted", "promoted", "promoted", "refused"), decisions());
    assertEquals(made.files().size() + 2, sh.files().size());
  }

  @Test
  void theToleranceIsInTheMetricsUnits() {
    sh.run(promote("good"));
    double worse =
        -sh.fails(4, promote("fair") + "--metric auc --json").json().get("difference").asDouble();

    sh.fails(
        4, promote("fair") + "--metric auc --tolerance " + 0.99 * worse, "beyond the tolerance");
    sh.fails(
        4, promote("fair") + "--metric auc --strict --tolerance " + 1.01 * worse, "whole interval");
    sh.run(promote("fair") + "--metric auc --tolerance " + 1.01 * worse);
    assertInUse("fair");
  }

  @Test
  void requirementsBindEvenTheFirstModel() {
    sh.fails(4, promote("poor") + "--require 'auc >= 0.8'", "is not met");

    assertFalse(sh.files().contains("current.mlx"));
  }

  @Test
  void refusesWhatCannotBeCompared() {
    sh.run(promote("poor"));
    sh.write("cut.mlx", Arrays.copyOf(made.bytes("good.mlx"), 200));

    sh.fails(4, promote("other"), "the target 'Sex'");
    sh.fails(4, promote("flipped"), "different values of the target");
    sh.fails(3, promote("cut"), "cut.mlx");
    sh.fails(2, promote("good") + "--metric rmse", "does not apply");
    sh.fails(2, promote("good") + "--json --to csv", "different outputs");
    sh.fails(
        4,
        "mlx recode test.parquet --where 'Survived = 1' | mlx promote good.mlx --into current.mlx --metric auc",
        "undefined");
    assertInUse("poor");
  }

  @Test
  void warnsOfTrainingRows() {
    sh.run("mlx promote good.mlx --into current.mlx train.parquet")
        .says("rows that good was trained on");
  }

  @Test
  void rollsBackOneAtATimeAndLosesNoModel() {
    sh.fails(1, "mlx promote --rollback --into current.mlx", "no earlier model");
    List.of("poor", "fair", "good").forEach(name -> sh.run(promote(name)));

    sh.run("mlx promote --rollback --into current.mlx");
    assertInUse("fair");
    sh.run("mlx promote --rollback --into current.mlx");
    assertInUse("poor");
    sh.fails(1, "mlx promote --rollback --into current.mlx", "no earlier model");
    assertArrayEquals(made.bytes("good.mlx"), sh.bytes("current.mlx.history/000003.undone.mlx"));
  }

  @Test
  void racingCommandsInOneJvmEndWithTheBestModel() {
    List<CompletableFuture<Result>> runs =
        Stream.of("poor", "good", "fair", "poor", "fair")
            .map(
                name ->
                    CompletableFuture.supplyAsync(
                        () -> sh.attempt(promote(name)), task -> new Thread(task).start()))
            .toList();

    runs.stream()
        .map(CompletableFuture::join)
        .forEach(run -> assertTrue(run.status() == 0 || run.status() == 4, run::toString));
    assertInUse("good");
    assertEquals(5, decisions().size());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theNextRunSettlesAPromotionThatWasKilled(boolean swapped) {
    sh.run(promote("fair"));
    byte[] log = sh.bytes("current.mlx.history/log.jsonl");
    sh.run(promote("good"));
    // The files as a kill leaves them, just before or just after the model is renamed.
    sh.write("current.mlx.history/log.next", sh.bytes("current.mlx.history/log.jsonl"));
    sh.write("current.mlx.history/log.jsonl", log);
    sh.write("current.mlx", made.bytes(swapped ? "good.mlx" : "fair.mlx"));

    sh.fails(4, promote("poor"));

    assertEquals(
        swapped ? List.of("promoted", "promoted", "refused") : List.of("promoted", "refused"),
        decisions());
    assertEquals(
        swapped ? List.of("000001.mlx", "lock", "log.jsonl") : List.of("lock", "log.jsonl"),
        history());
  }
}
