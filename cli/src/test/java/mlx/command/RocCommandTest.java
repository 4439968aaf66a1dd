package mlx.command;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RocCommandTest {
  private static final String ROC = "mlx roc s.csv --target y --score s ";

  private Workdir sh;

  @BeforeEach
  void writeScores(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write("s.csv", EvaluateCommandTest.SCORES);
  }

  @Test
  void givesTheOriginAndEveryDistinctScore() {
    sh.run(ROC + "-o roc.csv").says("positive class is '1'");

    assertArrayEquals(
        new double[] {1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1},
        sh.numbers("roc.csv", "threshold"));
    assertArrayEquals(
        new double[] {0, 0.2, 0.4, 0.6, 0.6, 0.8, 0.8, 1, 1, 1}, sh.numbers("roc.csv", "tpr"));
    assertArrayEquals(new double[] {0, 0, 1, 1, 2, 3, 4, 5, 6, 7}, sh.numbers("roc.csv", "fp"));
  }

  @Test
  void theBestPointMayBeThatOfAnyExpression() {
    // From the top, (tp, fp) is (1, 0), (2, 1), (3, 1), (3, 2), (4, 3), (4, 4), (5, 5).
    JsonNode best = sh.run(ROC + "--json --best '2.5 * tp - 2 * fp'").json();
    JsonNode nobody = sh.run(ROC + "--json --best '-(tp + fp)'").json();

    assertEquals(0.7, best.get("threshold").asDouble());
    assertEquals(5.5, best.get("value").asDouble());
    assertEquals(0, nobody.get("share").asDouble(1));
    assertEquals(
        3, sh.run(ROC + "--json --best 'try_divide(tp, fp)'").json().get("value").asDouble());
    sh.fails(3, ROC + "--best 'tp > 2'", "not a number", "--where");
  }

  @Test
  void stepsAreTheDecimalsThatEvaluateTakes() {
    JsonNode points = sh.run(ROC + "--steps 100 --json").json();

    assertEquals(101, points.size());
    for (int i = 0; i <= 100; i++) {
      assertEquals(
          Double.parseDouble((100 - i) + "e-2"), points.get(i).get("threshold").asDouble());
    }
    for (int hundredths : List.of(29, 30, 31, 70)) {
      JsonNode figures =
          sh.run("mlx evaluate s.csv --target y --score s --json --threshold 0.%d", hundredths)
              .json();
      List.of("tp", "fp", "fn", "tn")
          .forEach(key -> assertEquals(figures.get(key), points.get(100 - hundredths).get(key)));
    }
  }

  @Test
  void givesTheOtherCurves() {
    JsonNode lift = sh.run(ROC + "--curve lift --json").json();
    JsonNode calibration = sh.run(ROC + "--curve calibration --steps 2 --json").json();

    assertEquals(12 / 5.0, lift.get(0).get("lift").asDouble(), 1e-12);
    assertEquals(0.25, sh.run(ROC + "--curve gain --json").json().get(2).get("share").asDouble());
    assertEquals(
        2 / 3.0, sh.run(ROC + "--curve pr --json").json().get(1).get("precision").asDouble());
    assertEquals(List.of("5", "7"), calibration.findValuesAsText("rows"));
    assertEquals(0.26, calibration.get(0).get("mean_score").asDouble(), 1e-12);
  }

  @Test
  void findsTheBestPointThatMeetsACondition() {
    JsonNode best = sh.run(ROC + "--best precision --where 'recall >= 0.8' --json").json();

    assertEquals(0.5, best.get("threshold").asDouble());
    assertEquals(0.3, sh.run(ROC + "--best recall --json").json().get("threshold").asDouble());
    sh.fails(3, ROC + "--best f1 --where 'recall > 1'", "no threshold meets");
    sh.fails(2, ROC + "--best precison", "Did you mean 'precision'?");
  }

  @Test
  void judgesOneOfManyClassesAgainstTheRest() {
    sh.write(
        "p.csv", "actual,prob_a,prob_b,prob_c", "a,0.7,0.2,0.1", "b,0.1,0.6,0.3", "c,0.1,0.7,0.2");

    sh.fails(2, "mlx roc p.csv", "--positive");
    assertEquals(
        List.of("0", "0", "1", "1"),
        sh.run("mlx roc p.csv --positive b --json").json().findValuesAsText("tp"));
  }

  @Test
  void severalModelsShareOneTable() {
    sh.write("t.csv", EvaluateCommandTest.SCORES);

    JsonNode points = sh.run("mlx roc s.csv t.csv --target y --score s --steps 1 --json").json();

    assertEquals(List.of("s", "s", "t", "t"), points.findValuesAsText("model"));
  }

  @Test
  void rowsOfOneClassHaveNoCurve() {
    sh.write("one.csv", "y,s", "1,0.2", "1,0.7");

    sh.fails(3, "mlx roc one.csv --target y --score s -o roc.csv", "every row is of class '1'");
    assertFalse(sh.files().contains("roc.csv"));
  }
}
