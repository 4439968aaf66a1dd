package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import mlx.runtime.Prediction;
import mlx.runtime.Predictor;
import mlx.runtime.PredictorException;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class CalibrateCommandTest {
  private static final String PROFIT = " --best '200*tp - 50*(tp+fp)'";
  private static Workdir sh;

  /**
   * The amount's noise grows with z, which its mean does not depend on. x comes three times over.
   */
  private static void write(String name, int rows, long seed) {
    Random random = new Random(seed);
    List<String> lines = new ArrayList<>(List.of("y,kind,amount,x,x2,x3,z"));
    for (int row = 0; row < rows; row++) {
      double x = random.nextGaussian();
      double z = random.nextDouble();
      int y = random.nextDouble() < 1 / (1 + Math.exp(1 - 1.5 * x)) ? 1 : 0;
      long kind = Math.max(-1, Math.min(1, Math.round(x + random.nextGaussian())));
      double amount = 3 * x + (0.2 + 4 * z) * random.nextGaussian();
      lines.add(
          y
              + ",k"
              + kind
              + ","
              + amount
              + ","
              + x
              + ","
              + (x + 0.01 * random.nextGaussian())
              + ","
              + (x + 0.01 * random.nextGaussian())
              + ","
              + z);
    }
    sh.write(name, lines.toArray(String[]::new));
  }

  @BeforeAll
  static void train(@TempDir Path dir) {
    sh = new Workdir(dir);
    write("train.csv", 1000, 1);
    write("valid.csv", 2000, 2);
    write("test.csv", 6000, 3);
    // Naive Bayes counts the same evidence three times, and so is far too sure.
    sh.run("mlx train train.csv --target y --features x,x2,x3 --learner bayes -o sure.mlx");
    sh.run("mlx train train.csv --target kind --features x,x2,x3 --learner bayes -o kinds.mlx");
    sh.run("mlx train train.csv --target amount --features x,z --learner linear -o amount.mlx");
    sh.run("mlx calibrate -m sure.mlx valid.csv -o fair.mlx");
    sh.run("mlx calibrate -m amount.mlx valid.csv -o bounded.mlx");
  }

  @ParameterizedTest
  @ValueSource(strings = {"isotonic", "sigmoid", "temperature"})
  void aWeightCountsAsSoManyRows(String method) {
    List<String> lines = sh.read("valid.csv").lines().limit(400).toList();
    List<String> weighted = new ArrayList<>(List.of(lines.get(0) + ",w"));
    List<String> repeated = new ArrayList<>(List.of(lines.get(0)));
    for (int row = 1; row < lines.size(); row++) {
      int weight = lines.get(row).startsWith("1") ? 1 : row % 7;
      weighted.add(lines.get(row) + "," + weight);
      repeated.addAll(Collections.nCopies(weight, lines.get(row)));
    }
    sh.write("weighted.csv", weighted.toArray(String[]::new));
    sh.write("repeated.csv", repeated.toArray(String[]::new));
    String command =
        "mlx calibrate -m sure.mlx --json --where 'tp + fp < 150' --method " + method + PROFIT;
    JsonNode ours = sh.run(command + " weighted.csv --weight w -o w.mlx").json();
    JsonNode theirs = sh.run(command + " repeated.csv -o r.mlx").json();
    for (String key :
        List.of("/threshold", "/before/log_loss", "/before/precision", "/before/value")) {
      assertEquals(theirs.requiredAt(key).asDouble(), ours.requiredAt(key).asDouble(), 1e-6, key);
    }
    sh.run("mlx predict -m w.mlx valid.csv -o w.parquet");
    sh.run("mlx predict -m r.mlx valid.csv -o r.parquet");
    assertArrayEquals(sh.numbers("r.parquet", "prob_1"), sh.numbers("w.parquet", "prob_1"), 1e-6);
  }

  @Test
  void refusesWeightsThatCountNoRows() {
    sh.fails(3, "mlx calibrate -m sure.mlx valid.csv --weight x", "the weight in 'x' is -");
    sh.fails(3, "mlx calibrate -m sure.mlx valid.csv --weight kind", "'kind' are text");
    sh.fails(2, "mlx calibrate -m amount.mlx valid.csv --weight z", "--weight is for classes");
  }

  private static double metric(String model, String key) {
    return sh.run("mlx evaluate -m %s.mlx test.csv --json", model).json().get(key).asDouble();
  }

  @ParameterizedTest
  @CsvSource({
    "sure, auto",
    "sure, isotonic",
    "sure, sigmoid",
    "kinds, auto",
    "kinds, isotonic",
    "kinds, temperature"
  })
  void makesProbabilitiesComeTrueOnNewRowsAsItSaysItWill(String model, String method) {
    JsonNode said =
        sh.run("mlx calibrate -m %s.mlx valid.csv --method %s -o c.mlx --json", model, method)
            .doesNotSay("warning")
            .json();

    assertTrue(metric(model, "ece") > 0.1);
    assertTrue(metric("c", "ece") < 0.04);
    assertEquals(metric(model, "log_loss"), said.at("/before/log_loss").asDouble(), 0.05);
    assertEquals(metric("c", "accuracy"), said.at("/after/accuracy").asDouble(), 0.03);
  }

  @Test
  void judgesOnRowsThatItDidNotFit() {
    JsonNode said =
        sh.run("mlx calibrate -m sure.mlx valid.csv --method isotonic -o c.mlx --json").json();
    JsonNode fitted =
        sh.run("mlx evaluate -m c.mlx valid.csv --json").says("was calibrated on").json();

    // On its own rows an isotonic fit is perfectly calibrated.
    assertEquals(0, fitted.get("ece").asDouble(), 1e-12);
    assertTrue(said.at("/after/ece").asDouble() > 0.005);
    assertTrue(said.at("/after/brier").asDouble() > fitted.get("brier").asDouble());
    sh.run("mlx predict -m c.mlx valid.csv | mlx evaluate").says("was calibrated on");
    sh.run("mlx evaluate -m c.mlx test.csv").doesNotSay("warning");
  }

  @Test
  void storesTheThresholdThatPaysBest() {
    JsonNode said = sh.run("mlx calibrate -m sure.mlx valid.csv -o c.mlx --json" + PROFIT).json();
    JsonNode point = sh.run("mlx roc -m c.mlx valid.csv --json" + PROFIT).json();
    JsonNode used = sh.run("mlx evaluate -m c.mlx valid.csv --json").json();

    // A call pays where 200 p > 50.
    assertEquals(0.25, said.get("threshold").asDouble(), 0.08);
    assertEquals(point.get("threshold"), said.get("threshold"));
    assertEquals(
        150 * used.get("tp").asDouble() - 50 * used.get("fp").asDouble(),
        point.get("value").asDouble());
    assertTrue(said.at("/after/value").asDouble() < point.get("value").asDouble());
    assertTrue(said.at("/after/value").asDouble() > said.at("/before/value").asDouble());

    sh.run("mlx calibrate -m sure.mlx valid.csv --best recall --where 'tp + fp <= 100' -o c.mlx");
    assertEquals(
        0.05,
        sh.run("mlx evaluate -m c.mlx valid.csv --json").json().get("flagged").asDouble(),
        0.002);
    sh.run("mlx calibrate -m sure.mlx valid.csv --best '-tp - fp'")
        .says("flagging no row", "nothing was stored");
  }

  @Test
  void calibratingAgainInPlaceStartsFromTheModelsOwnScores() {
    sh.write("c.mlx", sh.bytes("fair.mlx"));

    sh.run("mlx calibrate -m c.mlx valid.csv --threshold 0.3 -o c.mlx").says("replaced");
    assertEquals(metric("fair", "log_loss"), metric("c", "log_loss"));
    assertEquals(0.3, metric("c", "threshold"));
    assertEquals(2000, sh.run("mlx inspect c.mlx --json").json().at("/calibration/rows").asInt());

    sh.run("mlx calibrate -m c.mlx valid.csv --method none -o c.mlx")
        .says("the threshold stays 0.3");
    assertEquals(metric("sure", "log_loss"), metric("c", "log_loss"));
  }

  @Test
  void ninetyPercentIntervalsCoverNinetyPercentWhereverTheNoiseIs() {
    sh.run("mlx predict -m bounded.mlx test.csv --interval 0.9 -o p.parquet");
    double[] low = sh.numbers("p.parquet", "prediction_low");
    double[] high = sh.numbers("p.parquet", "prediction_high");
    double[] z = sh.numbers("p.parquet", "z");
    double[] amount = sh.numbers("p.parquet", "amount");
    IntPredicate covered = row -> low[row] <= amount[row] && amount[row] <= high[row];
    double share = IntStream.range(0, z.length).filter(covered).count() / 6000.0;

    assertEquals(0.9, share, 0.02);
    assertEquals(share, metric("bounded", "coverage"), 1e-12);
    assertEquals(
        share, sh.run("mlx evaluate p.parquet --json").json().get("coverage").asDouble(), 1e-12);
    for (int third = 0; third < 3; third++) {
      int part = third;
      int[] rows = IntStream.range(0, z.length).filter(row -> (int) (3 * z[row]) == part).toArray();
      // Intervals of one width would cover 100%, 95% and 75%.
      assertEquals(
          0.9,
          (double) IntStream.of(rows).filter(covered).count() / rows.length,
          0.05,
          "third " + part);
    }
    assertEquals(
        0.5,
        sh.run("mlx evaluate -m bounded.mlx test.csv --interval 0.5 --json")
            .json()
            .get("coverage")
            .asDouble(),
        0.035);
  }

  @Test
  void theLibraryAndSparkGiveTheSameCalibratedScoresAndIntervals() {
    Workdir spark = new Workdir(sh.path(".")).setting("MLX_TABLE_MEMORY", "0");
    sh.write("one.csv", "x,x2,x3,z", "0.5,0.5,0.5,0.9");
    spark.run("mlx calibrate -m amount.mlx valid.csv -o c.mlx");
    spark.run("mlx predict -m c.mlx one.csv --interval 0.8 -o p.parquet");
    spark.run("mlx predict -m fair.mlx one.csv -o q.parquet");
    Map<String, Double> row = Map.of("x", 0.5, "x2", 0.5, "x3", 0.5, "z", 0.9);

    Prediction bounded = Predictor.load(sh.path("bounded.mlx")).predict(row);

    assertEquals(sh.numbers("p.parquet", "prediction_low")[0], bounded.low(0.8));
    assertEquals(sh.numbers("p.parquet", "prediction_high")[0], bounded.high(0.8));
    assertEquals(
        sh.numbers("q.parquet", "prob_1")[0],
        Predictor.load(sh.path("fair.mlx")).predict(row).probability("1"));
    assertThrows(
        PredictorException.class,
        () -> Predictor.load(sh.path("amount.mlx")).predict(row).low(0.9));
  }

  @Test
  void otherVerbsKnowOfTheOutputStage() {
    assertEquals(
        sh.run("mlx drift -m sure.mlx test.csv --json").json(),
        sh.run("mlx drift -m fair.mlx test.csv --json").json());
    sh.run("mlx ensemble -q -m fair.mlx -m sure.mlx test.csv -o c.mlx").says("calibrate the blend");
    assertEquals(metric("sure", "log_loss"), metric("c", "log_loss"), 1e-9);
    sh.fails(4, "mlx promote --strict fair.mlx --into live.mlx valid.csv", "was calibrated on");
    sh.run("mlx promote bounded.mlx --into live.mlx test.csv");
    sh.run("mlx promote -q amount.mlx --into live.mlx test.csv").says("--interval now fails");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "fair.mlx | \"calibration\":\\{[^}]*} | \"calibration\":{\"kind\":\"temperature\",\"temperature\":0}",
        "fair.mlx | \"calibration\":\\{[^}]*} | \"calibration\":{\"kind\":\"isotonic\",\"curves\":[]}",
        "bounded.mlx | \"least\":[\\d.]+ | \"least\":-1"
      })
  void refusesADamagedOutputStage(String model, String part, String damage) throws IOException {
    sh.write("c.mlx", sh.bytes(model));
    try (FileSystem zip = FileSystems.newFileSystem(sh.path("c.mlx"))) {
      Path manifest = zip.getPath("model.json");
      Files.writeString(manifest, Files.readString(manifest).replaceFirst(part, damage));
    }

    sh.fails(3, "mlx predict -m c.mlx test.csv", "damaged: wrong");
  }

  @Test
  void sparkFindsTheSameCrossedGroupsAndWorstRows() {
    String command = "mlx evaluate -m bounded.mlx valid.csv --by y,kind --worst 3 --json";

    assertEquals(
        sh.run(command).json(),
        new Workdir(sh.path(".")).setting("MLX_TABLE_MEMORY", "0").run(command).json());
  }

  @Test
  void aQuantileIsJudgedAsOneWithTheModelOrWithout() {
    sh.run(
        "mlx train train.csv --target amount --features x,z --loss quantile:0.8 --trees 40 -o c.mlx");

    JsonNode judged = sh.run("mlx evaluate -m c.mlx test.csv --json").json();

    assertEquals(0.8, judged.get("quantile").asDouble());
    assertEquals(0.8, judged.get("coverage").asDouble(), 0.05);
    assertEquals(judged, sh.run("mlx predict -m c.mlx test.csv | mlx evaluate --json").json());
  }

  @Test
  void saysWhyRowsAreUnfit() {
    write("few.csv", 24, 4);
    write("some.csv", 60, 4);
    sh.run("mlx recode valid.csv --where 'y = 1' -o ones.parquet");
    sh.run("mlx recode valid.csv --where \"kind != 'k0'\" -o ends.parquet");

    sh.run("mlx calibrate -q -m sure.mlx train.csv").says("was trained on");
    sh.fails(3, "mlx calibrate -m sure.mlx few.csv -o no.mlx", "24 usable rows", "at least 25");
    sh.fails(3, "mlx calibrate -m sure.mlx ones.parquet -o no.mlx", "one class");
    sh.fails(3, "mlx calibrate -m kinds.mlx ends.parquet --method sigmoid -o no.mlx", "class 'k0'");
    sh.fails(
        3,
        "mlx calibrate -m sure.mlx valid.csv --best f1 --where 'recall > 1' -o no.mlx",
        "no threshold meets");
    sh.run("mlx calibrate -m amount.mlx some.csv -o c.mlx").says("rough");
    sh.fails(2, "mlx predict -m c.mlx some.csv --interval 0.99", "at most 0.9672");
    assertFalse(sh.files().contains("no.mlx"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "predict -m amount.mlx test.csv --interval 0.9 | mlx calibrate -m amount.mlx",
        "predict -m bounded.mlx test.csv --interval 90 | between 0 and 1",
        "predict -m fair.mlx test.csv --interval 0.9 | is a class",
        "calibrate -m amount.mlx valid.csv --method isotonic | is a number",
        "calibrate -m kinds.mlx valid.csv --threshold 0.3 | two classes",
        "calibrate -m sure.mlx valid.csv --threshold 0.3 --best f1 | one of them",
        "calibrate -m sure.mlx valid.csv --where true | Add --best",
        "calibrate -m sure.mlx valid.csv --best recal | recall"
      })
  void refusesOptionsThatCannotApply(String command, String why) {
    sh.fails(2, "mlx " + command, why);
  }
}
