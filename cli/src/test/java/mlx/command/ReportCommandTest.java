package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.testing.Chromium;
import mlx.testing.Data;
import mlx.testing.Needs;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ReportCommandTest {
  private Workdir sh;

  @BeforeEach
  void setUp(@TempDir Path dir) throws IOException {
    sh = new Workdir(dir);
    Files.copy(Data.bundled("titanic.csv"), sh.path("t.csv"));
    sh.run(
        "mlx split t.csv --hold test.parquet=0.3 --stratify Survived --seed 5"
            + " | mlx recode --drop Parch --fill Age=mean --set 'Child = Age < 12'"
            + " -o train.parquet");
  }

  private void train(String target, String learner) {
    sh.run("mlx train train.parquet --target %s --learner %s -o %2$s.mlx", target, learner);
  }

  private void assertHolds(String... fragments) {
    String page = sh.read("r.html");
    for (String fragment : fragments) {
      assertTrue(page.contains(fragment), fragment);
    }
  }

  @Test
  @Needs("chromium")
  void theSliderGivesTheCountsOfEvaluateAndNothingIsRequested() throws Exception {
    train("Survived", "logistic");
    train("Survived", "tree");
    String judged = "-m logistic.mlx -m tree.mlx test.parquet";
    sh.run("mlx report %s -o r.html", judged);

    JsonNode seen =
        Chromium.evaluate(
            sh.path("r.html"),
            """
            ["0", "0.29", "0.5", "0.873", "1"].map(threshold => {
              const slider = document.querySelector("input[type=range]");
              slider.value = threshold;
              slider.dispatchEvent(new Event("input"));
              return {threshold, models: [...document.querySelectorAll(".sweep")].map(table =>
                Object.fromEntries([...table.querySelectorAll("td")]
                  .map(cell => [cell.dataset.show, Number(cell.innerText)])))};
            })""");

    assertEquals(5, seen.size());
    for (JsonNode step : seen) {
      JsonNode expected =
          sh.run("mlx evaluate %s --json --threshold %s", judged, step.get("threshold").asText())
              .json();
      for (int model = 0; model < 2; model++) {
        for (String count : List.of("tp", "fp", "fn", "tn")) {
          assertEquals(
              expected.get(model).required(count), step.at("/models/" + model + "/" + count));
        }
      }
    }
  }

  @Test
  @Needs("chromium")
  void eachTableStartsAtItsModelsOwnThreshold() throws Exception {
    train("Survived", "logistic");
    train("Survived", "tree");
    sh.run("mlx calibrate -m tree.mlx test.parquet --best '9*tp - fp' -o tree.mlx");
    String judged = "-m logistic.mlx -m tree.mlx test.parquet";
    sh.run("mlx report %s -o r.html", judged);

    JsonNode seen =
        Chromium.evaluate(
            sh.path("r.html"),
            "[...document.querySelectorAll('[data-show=fp]')].map(cell => Number(cell.innerText))");

    JsonNode expected = sh.run("mlx evaluate %s --json", judged).json();
    assertEquals(expected.findValues("fp"), List.of(seen.get(0), seen.get(1)));
    assertHolds("mlx calibrate -m tree.mlx", "calibrated on");
  }

  @Test
  @Needs("chromium")
  void markupInNamesStaysText() throws Exception {
    String column = "<script>document.title=1</script>";
    String label = "</svg><img src=x>";
    Stream<String> rows =
        IntStream.range(0, 60).mapToObj(i -> i % 7 + "," + (i % 7 > 3 ? label : "no"));
    sh.write("a.csv", Stream.concat(Stream.of(column + ",y"), rows).toArray(String[]::new));
    sh.run("mlx recode a.csv --scale @1 | mlx train --target y --learner logistic -o '<i>.mlx'");
    sh.run("mlx report -m '<i>.mlx' a.csv --title '</title><b>' -o r.html");

    JsonNode seen =
        Chromium.evaluate(
            sh.path("r.html"),
            """
            ({title: document.title, text: document.body.textContent,
              strays: document.querySelectorAll("img, i, h1 b, section script").length})""");

    assertEquals("</title><b>", seen.get("title").asText());
    assertEquals(0, seen.get("strays").asInt());
    Stream.of(column, "predicted " + label, "<i> (AUC")
        .forEach(text -> assertTrue(seen.get("text").asText().contains(text), text));
  }

  @Test
  void twoClassesGetEveryCurveAndTheRecipe() {
    train("Survived", "logistic");
    sh.run("mlx report -m logistic.mlx test.parquet -o r.html");
    JsonNode figures = sh.run("mlx evaluate -m logistic.mlx test.parquet --json").json();

    assertHolds("ROC for", "Precision and recall", "Gain", "Lift", "Calibration", "baseline");
    assertHolds("Feature importance", "Age &lt; 12");
    assertHolds(
        "%.4f to %.4f"
            .formatted(figures.get("auc_low").asDouble(), figures.get("auc_high").asDouble()));
    assertFalse(sh.read("r.html").contains("://"));
  }

  @Test
  void theCommandsOnThePageTrainTheSameModel() {
    train("Survived", "logistic");
    sh.run("mlx report -m logistic.mlx test.parquet -o r.html");
    sh.run("mlx predict -m logistic.mlx t.csv -o before.parquet");
    Matcher script = Pattern.compile("(?s)<pre>(.*?)</pre>").matcher(sh.read("r.html"));
    assertTrue(script.find());
    sh.write("logistic.mlx", "gone");

    sh.run(
        script
            .group(1)
            .replaceAll("(?m)^#.*\n", "")
            .replace("&quot;$DATA&quot;", "t.csv")
            .replace("&#39;", "'")
            .replace("&lt;", "<"));

    sh.run("mlx predict -m logistic.mlx t.csv -o after.parquet");
    assertArrayEquals(
        sh.numbers("before.parquet", "prob_1"), sh.numbers("after.parquet", "prob_1"), 1e-12);
  }

  @Test
  void regressionAndManyClassesGetTheirOwnCharts() {
    train("Fare", "linear");
    sh.run("mlx report -m linear.mlx test.parquet -o r.html");
    assertHolds("Predicted against actual Fare", "Residuals of Fare", "rmse");
    assertFalse(sh.read("r.html").contains("<input"));

    train("Embarked", "logistic");
    sh.run("mlx report -m logistic.mlx test.parquet -o r.html");
    assertHolds("Confusion table of logistic", "Q (AUC", "macro_f1");
  }

  @Test
  void thePageCarriesTheWarnings() {
    train("Survived", "logistic");
    sh.run("mlx report -q -m logistic.mlx train.parquet -o r.html");

    assertHolds("class=\"warning\"", "trained on");
  }

  @Test
  void dataWithoutTheTargetGivesAnErrorAndNoFile() {
    train("Survived", "logistic");

    sh.fails(
        3, "mlx recode t.csv --drop Survived | mlx report -m logistic.mlx -o r.html", "Survived");
    assertFalse(sh.files().contains("r.html"));
  }
}
