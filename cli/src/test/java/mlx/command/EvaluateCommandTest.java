package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import mlx.testing.Data;
import mlx.testing.Result;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Expected figures are from scikit-learn, statsmodels and SciPy. */
class EvaluateCommandTest {
  static final String[] SCORES = {
    "y,s,g", "1,0.9,a", "1,0.8,a", "0,0.8,a", "1,0.7,a", "0,0.6,a", "1,0.5,a", "0,0.5,a", "0,0.4,a",
    "1,0.3,a", "0,0.3,b", "0,0.2,b", "0,0.1,b"
  };
  private static final String FOREIGN = "mlx evaluate s.csv --target y --score s ";

  private Workdir sh;

  @BeforeEach
  void writeScores(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write("s.csv", SCORES);
  }

  private static void assertFigures(
      JsonNode found, double tolerance, Map<String, Double> expected) {
    expected.forEach(
        (key, value) ->
            assertEquals(value, found.required(key).asDouble(Double.NaN), tolerance, key));
  }

  @Test
  void givesFiguresIntervalsAndBaselineForTwoClasses() {
    JsonNode found = sh.run(FOREIGN + "--json").json();

    assertFigures(
        found,
        1e-7,
        Map.of(
            "auc",
            0.75714286,
            "auc_low",
            0.46281512,
            "auc_high",
            1.0,
            "average_precision",
            0.69761905,
            "mcc",
            0.37142857,
            "brier",
            0.2025));
    assertFigures(
        found,
        1e-7,
        Map.of("log_loss", 0.58309829, "log_loss_low", 0.35060259, "log_loss_high", 0.96976926));
    assertFigures(
        found,
        1e-7,
        Map.of(
            "accuracy_low",
            0.39062209,
            "accuracy_high",
            0.86187991,
            "precision_low",
            0.25045836,
            "recall_high",
            0.96377589));
    assertFigures(
        found,
        1e-12,
        Map.of(
            "tp",
            4.0,
            "fp",
            3.0,
            "fn",
            1.0,
            "tn",
            4.0,
            "baseline_accuracy",
            7 / 12.0,
            "baseline_brier",
            35 / 144.0));
    assertEquals("1", found.get("positive").asText());
    assertEquals(
        "{\"actual\":\"0\",\"predicted\":\"1\",\"count\":3}",
        found.get("confusion").get(1).toString());
    assertTrue(
        sh.run(FOREIGN).out().contains("12 rows, target y, positive class 1, threshold 0.5"));
  }

  @Test
  void crossesGroupsAndShowsHowEachIsTreated() {
    sh.write(
        "g.csv",
        "y,p,sex,age",
        "1,0.9,f,20",
        "0,0.6,f,30",
        "1,0.4,m,20",
        "0,0.1,m,30",
        "1,0.8,m,70",
        "0,0.2,,70");
    String command =
        "mlx evaluate g.csv --target y --score p --by \"sex, if(age > 50, 'old,er', 'young')\"";

    JsonNode found = sh.run(command + " --json").json();
    List<String> lines = sh.run(command).says("for (m, old,er)").lines();

    assertEquals(
        List.of("f, young", "m, old,er", "m, young", "(missing), old,er"),
        found.findValuesAsText("group"));
    assertEquals(List.of("young", "old,er", "young", "old,er"), found.findValuesAsText("group_2"));
    assertTrue(lines.get(2).matches("sex .* recall +fpr +flagged .*"), lines.get(2));
    // Both are ranked perfectly, but every young woman is flagged, and no young man.
    assertTrue(lines.get(3).matches("f +young +2 +1[.0]* +- +-( +1[.0]*){3} .*"), lines.get(3));
    assertTrue(lines.get(5).matches("m +young +2 +1[.0]* +- +-( +0[.0]*){3} .*"), lines.get(5));
  }

  @Test
  void listsTheWorstRowsWithTheirColumns() {
    sh.write(
        "w.csv",
        "actual,prediction,loss,shop",
        "1,2,a,x",
        "5,1,b,x",
        "3,3,c,y",
        "0,4,d,y",
        "2,5,e,x");

    assertEquals(
        List.of(
            "model,row,actual,prediction,loss,loss_2,shop",
            "w,2,5.0,1.0,4.0,b,x",
            "w,4,0.0,4.0,4.0,d,y"),
        sh.run("mlx evaluate w.csv --worst 2 --to csv").lines());
    assertEquals(
        "[2, 4]",
        sh.run("mlx evaluate w.csv --worst 1 --by shop --json")
            .json()
            .findValuesAsText("row")
            .toString());
    assertEquals(
        -Math.log(0.2),
        sh.run(FOREIGN + "--worst 1 --json").json().at("/worst/0/loss").asDouble(),
        1e-12);
  }

  @Test
  void namesTheRowOfABadWeightAndWhyAMetricIsUndefined() {
    sh.write("w.csv", "actual,prediction,w,v", "0,2.5,1,1", "5,1,-2,", "3,3,1,1");

    sh.fails(3, "mlx evaluate w.csv --weight w", "row 2", "is -2");
    sh.fails(3, "mlx evaluate w.csv --weight v", "row 2", "missing");
    sh.fails(4, "mlx evaluate w.csv --require 'mape < 1'", "no actual value of 0");
    assertFalse(sh.run("mlx evaluate w.csv").doesNotSay("undefined").out().contains("mape"));
  }

  @Test
  void wholeWeightsAreCountsUnlessTheyAreSaidToBeRelative() {
    String weighted =
        "mlx recode s.csv --set 'w = 100' | mlx evaluate --target y --score s --json --weight w";
    JsonNode plain = sh.run(FOREIGN + "--json").json();

    JsonNode counted = sh.run(weighted).says("as counts").json();
    JsonNode relative = sh.run(weighted + " --relative-weights").doesNotSay("as counts").json();

    assertEquals(100 * plain.get("tp").asLong(), relative.get("tp").longValue());
    for (String bound : List.of("auc_low", "accuracy_low", "log_loss_low")) {
      assertEquals(plain.get(bound).asDouble(), relative.get(bound).asDouble(), 1e-12);
      assertTrue(counted.get(bound).asDouble() > plain.get(bound).asDouble() + 0.1);
    }
  }

  @Test
  void judgesARegression() {
    sh.write(
        "r.csv",
        "actual,prediction",
        "3,2.5",
        "-0.5,0",
        "2,2",
        "7,8",
        "4.2,3",
        "1,2.5",
        ",1",
        "-1,");

    Result result =
        sh.run("mlx evaluate r.csv --bins 2 --json")
            .says("1 row without a value", "1 row without a score");

    assertFigures(
        result.json(),
        1e-7,
        Map.of(
            "rows",
            6.0,
            "rmse",
            0.93005376,
            "r2",
            0.84916445,
            "mae_low",
            0.37530392,
            "mae_high",
            1.63497122,
            "baseline_rmse",
            2.39472801,
            "baseline_mae",
            1.95));
    assertEquals(0.75, result.json().at("/bins/0/mean_actual").asDouble());
  }

  @Test
  void judgesLabelsOfManyClasses() {
    sh.write("m.csv", "y,p", "a,a", "a,a", "a,b", "a,c", "b,b", "b,b", "b,a", "c,c", "c,c", "d,c");

    Result result =
        sh.run("mlx evaluate m.csv --target y --score p --json")
            .says("auc, log_loss, ece are undefined", "never predicted: d");

    assertFigures(
        result.json(),
        1e-7,
        Map.of(
            "macro_f1",
            0.47619048,
            "weighted_f1",
            0.56190476,
            "weighted_precision",
            0.56666667,
            "mcc",
            0.45607966));
    assertTrue(result.json().get("log_loss").isNull());
  }

  @Test
  void anUndefinedFigureIsNullAndFailsItsGateInAnyGroup() {
    Result result =
        sh.fails(
            4,
            FOREIGN + "--by g --require 'auc > 0.1' --json",
            "g = b: 'auc > 0.1' is not met: auc is undefined",
            "one class");

    assertEquals(List.of("a", "b"), result.json().findValuesAsText("group"));
    assertTrue(result.json().get(1).get("auc").isNull());
    sh.run(
        FOREIGN
            + "--require 'auc>=0.75' --require 'accuracy > baseline_accuracy' --require 'fn == 1'");
  }

  @Test
  void scoresThatAreNotProbabilitiesStillOrderTheRows() {
    JsonNode found =
        sh.run(
                "mlx recode s.csv --set 'm = 10 * s - 5' | mlx evaluate --target y --score s,m --threshold 0 --json")
            .json();

    assertEquals(List.of("s", "m"), found.findValuesAsText("model"));
    assertEquals(found.get(0).get("auc"), found.get(1).get("auc"));
    assertTrue(found.get(1).get("log_loss").isNull());
    assertEquals(3, found.get(1).get("fp").asInt());
  }

  @Test
  void bandsKeepTiesTogether() {
    sh.run(FOREIGN + "--bins 2 -o bands.csv");

    assertEquals(List.of("5", "7"), sh.column("bands.csv", "rows"));
    assertArrayEquals(new double[] {0.2, 4 / 7.0}, sh.numbers("bands.csv", "rate"));
  }

  @Test
  void aLabelOutsideTheClassesCountsAsWrong() {
    sh.write(
        "p.csv",
        "actual,prob_cat,prob_dog",
        "cat,0.9,0.1",
        "dog,0.2,0.8",
        "dog,0.3,0.7",
        "fox,0.1,0.9");

    Result result = sh.run("mlx evaluate p.csv --json").says("warning", "1 row", "fox");

    assertFigures(result.json(), 0, Map.of("rows", 4.0, "accuracy", 0.75, "auc", 1.0));
  }

  @Test
  void aModelItsPredictionsAndTheirCsvGiveTheSameFigures() {
    sh.run(
        "mlx recode '%s' --set \"Fate = if(Survived = 1, 'lived', 'died')\" | mlx split --hold-where 'test.parquet=_row %% 4 = 0' -o train.parquet",
        Data.bundled("titanic.csv"));
    sh.run(
        "mlx train train.parquet --target Fate --features Sex,Age,Fare --learner logistic --threshold 0.3 -o m.mlx");
    sh.run("mlx predict -m m.mlx test.parquet -o p.csv");

    JsonNode direct =
        sh.run("mlx evaluate -m m.mlx test.parquet --json").doesNotSay("trained on").json();
    JsonNode turned = sh.run("mlx evaluate -m m.mlx test.parquet --positive died --json").json();

    assertEquals(direct, sh.run("mlx predict -m m.mlx test.parquet | mlx evaluate --json").json());
    assertEquals(direct, sh.run("mlx evaluate p.csv --json").says("using 0.3").json());
    assertFigures(
        turned,
        1e-12,
        Map.of(
            "threshold",
            0.7,
            "tp",
            direct.get("tn").asDouble(),
            "auc",
            direct.get("auc").asDouble()));
    assertEquals(
        4,
        sh.run("mlx evaluate -m m.mlx -m ./m.mlx test.parquet --by 'Pclass > 1' --json")
            .json()
            .size());
    sh.run("mlx evaluate -m m.mlx train.parquet").says("rows that m was trained on");
    sh.fails(
        3, "mlx evaluate -m m.mlx " + Data.bundled("new-passengers.csv"), "no column Survived");
  }

  @Test
  void badInputGetsAClearError() {
    sh.write("empty.csv", "y,s");
    sh.write("three.csv", "y,s", "a,0.1", "b,0.2", "c,0.3");

    sh.fails(2, FOREIGN + "--require 'acu > 0.5'", "Did you mean 'auc'?");
    sh.fails(2, FOREIGN + "--require auc", "in quotes");
    sh.fails(2, FOREIGN + "--require 'rmse < 1' -o out.json", "does not apply");
    sh.fails(2, FOREIGN + "--bins 0", "out of range");
    sh.fails(2, FOREIGN + "-m m.mlx", "one or the other");
    sh.fails(3, FOREIGN + "--positive 2", "no class '2'");
    sh.fails(3, FOREIGN + "--by gg -o out.json", "Did you mean 'g'?");
    sh.fails(3, "mlx evaluate s.csv", "no predictions");
    sh.fails(3, "mlx evaluate s.csv --target y --score g", "neither scores");
    sh.fails(3, "mlx evaluate empty.csv --target y --score s", "no row");
    sh.fails(3, "mlx evaluate three.csv --target y --score s", "3 classes");
    assertFalse(sh.files().contains("out.json"));
  }

  @Test
  @Tag("slow")
  void theTitanicLogisticModelHasTheReferenceFigures() {
    assertReference(
        "titanic",
        "titanic.csv",
        "--set 'Family_Size = SibSp + Parch + 1' --cast Pclass=text --drop-na Embarked --fill Age=mean");
  }

  @Test
  @Tag("slow")
  void theFlightsLogisticModelHasTheReferenceFigures() {
    assertReference(
        "flights",
        "flights.csv.gz",
        "--drop-na dep_delay --set 'Delay = int(dep_delay > 0)' --set 'DepHour = hour'"
            + " --set \"Car = int(carrier in ('DL', 'US', 'DH', 'UA'))\""
            + " --set 'Night = int(hour >= 18 or hour <= 6)'"
            + " --set 'Weekend = int(dayofweek(make_date(year, month, day)) = 1)'"
            + " --keep Delay,DepHour,Car,Night,Weekend");
  }

  private void assertReference(String name, String file, String steps) {
    JsonNode expected = Data.reference().get(name).get("logistic");
    sh.run("mlx recode '%s' %s -o all.parquet", Data.real(file), steps);
    sh.run(
        "mlx train all.parquet --formula '%s' --learner logistic --penalty 0 -o m.mlx",
        expected.get("formula").asText());

    JsonNode found = sh.run("mlx evaluate -m m.mlx all.parquet --json").json();

    for (String key :
        List.of("auc", "average_precision", "log_loss", "brier", "f1", "weighted_f1", "mcc")) {
      assertEquals(expected.get(key).asDouble(), found.get(key).asDouble(), 1e-5, key);
    }
    for (String key : List.of("rows", "tp", "fp", "fn", "tn")) {
      assertEquals(expected.get(key).asLong(), found.get(key).asLong(), key);
    }
  }
}
