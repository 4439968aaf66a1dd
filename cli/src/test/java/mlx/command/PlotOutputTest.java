package mlx.command;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import mlx.testing.Data;
import mlx.testing.Svg;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code --plot} on the verbs that have it. */
class PlotOutputTest {
  private static final String SCORES = " s.csv --target y --score good,poor";

  private Workdir sh;

  /** Of the six pairs of a positive and a negative, good orders five rightly and poor three. */
  @BeforeEach
  void setUp(@TempDir Path dir) {
    sh = new Workdir(dir);
    sh.write(
        "s.csv",
        "y,good,poor,group",
        "1,0.9,0.9,a",
        "0,0.8,0.8,a",
        "1,0.7,0.1,b",
        "0,0.3,0.3,b",
        "0,0.2,0.2,b");
  }

  private void assertDraws(String command, String... lines) {
    sh.run(command + " --plot c.svg");
    Svg.assertShows(sh.bytes("c.svg"), lines);
  }

  @Test
  void curvesNameEachModelWithItsArea() {
    assertDraws("mlx roc" + SCORES, "good (AUC 0.833)", "poor (AUC 0.500)", "chance");
    assertDraws("mlx roc --curve pr" + SCORES, "good (AP 0.833)", "poor (AP 0.700)", "recall");
    assertDraws("mlx roc --curve lift --title Mine" + SCORES, "Mine", "lift over chance");
    assertDraws("mlx roc --curve calibration" + SCORES, "good", "perfect");
  }

  @Test
  void aTerminalGetsTheCurveInTextAndAFileDoesNot() {
    String shown = sh.atTerminal(70).run("mlx roc" + SCORES).out();

    assertTrue(shown.contains("good (AUC 0.833)") && shown.contains("false positive rate"), shown);
    assertEquals("", sh.run("mlx roc -o c.csv" + SCORES).out());
  }

  @Test
  void evaluateDrawsWhatItWasAskedFor() {
    assertDraws("mlx evaluate" + SCORES, "Models compared", "auc", "0.833", "(baseline)");
    assertDraws("mlx evaluate --by group" + SCORES, "Models compared by group", "a", "poor");
    assertDraws("mlx evaluate --bins 2" + SCORES, "share with y = 1");
    assertDraws("mlx evaluate s.csv --target good --score poor", "Predicted against actual good");
  }

  @Test
  void oneModelGetsItsConfusionTable() {
    assertDraws("mlx evaluate s.csv --target y --score good", "predicted y", "actual y");

    // The row labels and the column labels, and then tn, fp, fn and tp.
    assertEquals(
        List.of("0", "1", "0", "1", "2", "1", "0", "2"),
        Svg.texts(sh.bytes("c.svg")).subList(1, 9));
  }

  @Test
  void pcaLabelsItsLoadings() {
    sh.write("p.csv", "wide,narrow", "2,0", "-2,0", "0,1", "0,-1");

    assertDraws(
        "mlx pca p.csv -c wide,narrow -k 2", "wide", "narrow", "pc1 (80.0% of the variance)");
    assertDraws("mlx pca p.csv -c wide,narrow -k 1", "wide", "pc1 (80.0% of the variance)");
  }

  @Test
  void importancesStandSideBySide() {
    for (String learner : List.of("tree", "logistic")) {
      sh.run(
          "mlx train '%s' --target Survived --features Sex,Age --learner %s -o %2$s.mlx",
          Data.bundled("titanic.csv"), learner);
    }

    assertDraws("mlx inspect tree.mlx logistic.mlx --importance", "tree", "logistic", "Sex", "Age");
    sh.fails(2, "mlx inspect tree.mlx --plot d.svg", "--importance");
  }

  @Test
  void aWrongExtensionIsRefusedBeforeAnythingIsWritten() {
    sh.fails(2, "mlx roc -o c.csv --plot c.gif" + SCORES, ".png or .svg");

    assertFalse(sh.files().contains("c.csv"));
  }
}
