package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.Predictor;
import mlx.runtime.Reason;
import mlx.testing.Data;
import mlx.testing.Result;
import mlx.testing.Svg;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExplainCommandTest {
  private static final String TRAIN = "mlx train t.parquet --features x,z,colour,flag,day,note* ";

  @TempDir static Path dir;
  static Workdir sh;

  @BeforeAll
  static void trainOnEveryKindOfColumn() {
    String[] lines = Synthetic.lines(300, 5);
    Random random = new Random(6);
    lines[0] += ",note";
    for (int r = 1; r < lines.length; r++) {
      boolean purrs = lines[r].contains("cat") == random.nextInt(10) > 0;
      lines[r] += "," + (purrs ? "purrs" : "barks") + " at w" + random.nextInt(9);
    }
    sh = new Workdir(dir);
    sh.write("t.csv", lines);
    sh.run("mlx textfeat t.csv -c note -o t.parquet");
    sh.run(TRAIN + "--target two --trees 10 -o boost.mlx");
    sh.run(TRAIN + "--target three --task classify --learner logistic -o three.mlx");
  }

  private static double total(JsonNode row) {
    return row.properties().stream()
        .filter(cell -> cell.getKey().matches("base|shap_.*"))
        .mapToDouble(cell -> cell.getValue().asDouble())
        .sum();
  }

  /** The effects add up to the score, which is what predict gives, or the log odds of that. */
  private static void assertAddsUp(String model, String data, String options, String unit) {
    sh.run("mlx predict -m %s %s -o p.parquet", model, data);
    sh.run("mlx explain -m %s %s %s -o e.parquet", model, data, options)
        .says("effects are on the " + unit);
    List<JsonNode> predicted = sh.rows("p.parquet");
    List<JsonNode> explained = sh.rows("e.parquet");
    assertEquals(predicted.size(), explained.size());
    for (int r = 0; r < explained.size(); r++) {
      JsonNode row = explained.get(r);
      double score = row.get("score").asDouble();
      assertEquals(score, total(row), 1e-9);
      String label =
          row.has("class")
              ? row.get("class").asText()
              : unit.replaceAll(".* = ", "").replaceAll("(?i)yes", "true");
      JsonNode own =
          predicted.get(r).get(unit.startsWith("predicted") ? "prediction" : "prob_" + label);
      double given = unit.startsWith("log odds") ? 1 / (1 + Math.exp(-score)) : score;
      assertEquals(own.asDouble(), given, 1e-5, "row " + r);
      if (row.has("class")) {
        assertEquals(predicted.get(r).get("prediction"), row.get("class"));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          two --trees 10                                   |             | log odds of two = cat
          two --learner logistic                           | --class dog | log odds of two = dog
          two --learner forest --trees 5                   |             | probability of two = cat
          two --learner mlp                                |             | log odds of two = cat
          three --task classify --trees 10                 |             | log odds of the predicted class
          three --task classify --learner forest --trees 5 | --class 20  | probability of three = 20
          three --task classify --learner bayes            | --class 10  | log odds of three = 10
          three --task classify --learner mlp              |             | log odds of the predicted class
          amount --learner linear                          |             | predicted amount
          amount --trees 10 --target-transform log                |             | predicted amount
          """)
  void effectsAddUpToTheScore(String training, String options, String unit) {
    sh.run(TRAIN + "--target %s -o m.mlx", training);
    assertAddsUp("m.mlx", "t.csv", options == null ? "" : options, unit);
  }

  @Test
  void aBlendAddsProbabilities() {
    sh.run(
        "mlx index t.csv -c colour --one-hot | mlx train --features x,colour* --target two --learner logistic -o hot.mlx");
    sh.run("mlx ensemble -m boost.mlx -m hot.mlx t.csv --method mean -o blend.mlx");
    assertAddsUp("blend.mlx", "t.csv", "", "probability of two = cat");
    assertEquals(
        "base,shap_x,shap_z,shap_colour,shap_flag,shap_day,shap_note_features,score",
        sh.run("mlx explain -m blend.mlx t.csv --to csv").lines().get(0));
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "v1/models/boost.mlx, passengers.csv, true",
    "v1/models/ensemble.mlx, passengers.csv, true",
    "v1/models/logistic.mlx, passengers.csv, false",
    "v2/steps/mllib-bayes.mlx, new-orders.csv, false",
    "v2/steps/mllib-boost.mlx, new-orders.csv, false",
    "v2/steps/mllib-forest.mlx, new-orders.csv, false",
    "v2/steps/mllib-mlp.mlx, new-orders.csv, false",
    "v2/steps/auto.mlx, new-orders.csv, false"
  })
  void modelsOfFormat1AndOfMllibAddUpToo(String name, String rows, boolean unweighted) {
    Path model = Data.bundled("formats/" + name);
    Path data = model.resolveSibling(rows);
    Result result = sh.run("mlx explain -m %s %s --summary", model, data);
    assertEquals(unweighted, result.err().contains("no node weights"), result::toString);
    String unit = result.err().replaceAll("(?s).*effects are on the ([^\n]*).*", "$1");
    assertAddsUp(model.toString(), data.toString(), "", unit);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"explain --summary", "explain --partial x", "predict --explain 2"})
  void sparksTasksGiveTheSameAnswers(String command) {
    String line = "mlx " + command + " -m boost.mlx t.parquet --to csv";
    Result inTasks = new Workdir(dir).setting("MLX_TABLE_MEMORY", "0").run(line);
    assertEquals(sh.run(line).out(), inTasks.says("scored with missing values").out());
  }

  @Test
  void aRowsEffectsDoNotDependOnItsNeighbours() {
    sh.run(TRAIN + "--target two --learner mlp -o mlp.mlx");
    sh.run("mlx ensemble -m boost.mlx -m mlp.mlx t.csv --method mean -o both.mlx");
    List<String> lines = sh.read("t.csv").lines().toList();
    sh.write("one.csv", lines.get(0), lines.get(290));

    assertEquals(
        sh.run("mlx explain -m both.mlx t.csv --to csv").lines().get(290),
        sh.run("mlx explain -m both.mlx one.csv --to csv").lines().get(1));
  }

  @Test
  void reasonsAreTheLargestEffectsInTheUsersOwnValues() {
    sh.run(
        "mlx recode t.csv --scale x | mlx index -c colour --one-hot | mlx train --features x,colour*,flag,day --target amount --learner linear -o own.mlx");
    sh.write(
        "new.csv", "x,colour,flag,day", "3.5,green,true,2024-03-09", ",mauve,false,2024-03-09");
    sh.run("mlx explain -m own.mlx new.csv -o e.parquet");
    sh.run("mlx predict -m own.mlx new.csv --explain 5 -o p.parquet");

    JsonNode first = sh.rows("p.parquet").get(0);
    assertEquals(
        List.of("x=3.5", "colour=green", "flag=true", "day=2024-03-09", "null=null"),
        IntStream.rangeClosed(1, 5)
            .mapToObj(
                n ->
                    first.get("reason_" + n).asText()
                        + "="
                        + first.get("reason_" + n + "_value").asText())
            .toList());
    assertEquals(
        sh.numbers("e.parquet", "shap_colour")[0], first.get("reason_2_effect").asDouble());
    assertEquals(-1.0, first.get("reason_2_effect").asDouble(), 0.3);

    Reason own =
        Predictor.load(sh.path("own.mlx"))
            .reasons(Map.of("x", 3.5, "colour", "green", "flag", true, "day", "2024-03-09"), 2)
            .get(1);
    assertEquals(new Reason("colour", "green", first.get("reason_2_effect").asDouble()), own);
  }

  @Test
  void anUnseenLevelKeepsItsNameAndIsWarnedOf() {
    sh.write("odd.csv", "x,z,colour,flag,day,note", "1,100000,mauve,true,2024-03-09,purrs");

    Result result = sh.run("mlx explain -m three.mlx odd.csv --row 1 --to csv");

    result.says("log odds of three = 30", "'mauve' was not seen in training");
    assertTrue(result.out().contains("\ncolour,mauve,"), result::toString);
  }

  @Test
  void aCalibratedModelKeepsItsEffectsAndSaysSo() {
    sh.write(
        "held.csv",
        Stream.of(Synthetic.lines(300, 9))
            .map(line -> line + (line.startsWith("x") ? ",note" : ",purrs"))
            .toArray(String[]::new));
    sh.run("mlx calibrate -m boost.mlx held.csv --method sigmoid -o calibrated.mlx");

    assertEquals(
        sh.run("mlx explain -m boost.mlx t.csv --to csv").doesNotSay("calibration").out(),
        sh.run("mlx explain -m calibrated.mlx t.csv --to csv").says("before calibration").out());
  }

  @ParameterizedTest
  @CsvSource({
    "'', logistic",
    "--hash 4096, logistic",
    "--hash 4096, boost",
    "'', bayes",
    "'', mlp"
  })
  void aTextsReasonsAreItsWords(String hashing, String learner) {
    sh.run(
        "mlx textfeat t.csv -c note %s | mlx train --features note* --target two --learner %s -o w.mlx",
        hashing, learner);
    sh.write("new.csv", "note", "it PURRS at w1", "barks at w2");
    sh.run("mlx predict -m w.mlx new.csv --explain 1 -o p.parquet");

    List<String> reasons = sh.column("p.parquet", "reason_1");
    double[] effects = sh.numbers("p.parquet", "reason_1_effect");
    // Either word tells all, so trees need only one.
    boolean purrs = reasons.get(0).equals("purrs") && effects[0] > 0;
    boolean barks = reasons.get(1).equals("barks") && effects[1] < 0;
    assertTrue(learner.equals("boost") ? purrs || barks : purrs && barks, reasons::toString);
  }

  @Test
  void theSummaryAndOneRowAgreeWithAllTheRows() {
    sh.run("mlx explain -m boost.mlx t.csv --keep colour -o e.parquet");
    sh.run("mlx explain -m boost.mlx t.csv --summary -o s.csv --plot s.svg");
    JsonNode one = sh.run("mlx explain -m boost.mlx t.csv --row 7 --json --plot r.svg").json();
    double[] effects = sh.numbers("e.parquet", "shap_x");

    assertEquals(sh.column("t.csv", "colour"), sh.column("e.parquet", "colour"));
    assertEquals(
        Arrays.stream(effects).map(Math::abs).average().orElseThrow(),
        sh.numbers("s.csv", "mean_abs_effect")[sh.column("s.csv", "feature").indexOf("x")],
        1e-12);
    double total =
        one.get(0).get("base").asDouble()
            + one.valueStream().mapToDouble(e -> e.get("effect").asDouble()).sum();
    assertEquals(sh.numbers("e.parquet", "score")[6], total, 1e-9);
    Svg.assertShows(
        sh.bytes("s.svg"), "x", "colour", "low", "high", "effect on the log odds of two = cat");
    Svg.assertShows(
        sh.bytes("r.svg"), "base", "score", "colour = " + sh.column("t.csv", "colour").get(6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "boost.mlx --summary          | low → high",
        "boost.mlx --row 1            | ◆",
        "boost.mlx --partial day      | mean probability of two = cat",
        "three.mlx --partial colour   | prob_30",
        "three.mlx --partial x,flag   | flag \\ x"
      })
  void aTerminalGetsTheChartToo(String options, String shown) {
    String out = new Workdir(dir).atTerminal(100).run("mlx explain t.csv -m " + options).out();
    assertTrue(out.contains(shown), out);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2 | explain --summary --row 1       | do not go together",
        "2 | explain --plot x.png            | needs --summary",
        "2 | explain --row 0                 | counted from 1",
        "3 | explain --row 301               | from 1 to 300",
        "3 | explain --class cta             | Did you mean 'cat'?",
        "3 | explain --partial color         | Did you mean 'colour'?",
        "2 | explain --partial x,z,flag      | one column or two",
        "2 | explain --partial note*         | is a text",
        "2 | predict --explain 0             | 1 to 100"
      })
  void badRequestsSayWhatToDo(int status, String command, String message) {
    sh.fails(status, "mlx " + command + " -m boost.mlx t.csv", message);
  }
}
