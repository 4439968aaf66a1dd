package mlx.export;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import mlx.runtime.Predictor;
import mlx.testing.Data;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Models of format 1 become portable ones, and graphs, with the scores that they always had. */
@Tag("slow")
class UpgradeTest {
  private static final Path STEPS = Data.bundled("formats/v1/steps");
  private static final Path MODELS = Data.bundled("formats/v1/models");

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"logistic", "linear", "bayes", "mlp", "forest", "boost", "ensemble"})
  void anOldModelKeepsItsScores(String name) {
    Workdir sh = new Workdir(dir);
    Path old = MODELS.resolve(name + ".mlx");
    Path rows = MODELS.resolve("passengers.csv");
    sh.run("mlx export -m '%s' -o new.mlx", old);
    Predictor.load(sh.path("new.mlx"));
    assertEquals(
        sh.run("mlx predict -m '%s' '%s' --to jsonl", old, rows).out(),
        sh.run("mlx predict -m new.mlx '%s' --to jsonl", rows).out());
  }

  @Test
  void anOldModelsGraphKeepsItsScores() {
    Workdir sh = new Workdir(dir);
    sh.write(
        "new.csv",
        "Sex,Age,Pclass,SibSp,Parch",
        "male,,3,1,0",
        "female,30,4,9,9",
        "other,2,1,,0",
        ",50,,0,0");
    OnnxRuntime.assertScoresAsPredict(sh, MODELS.resolve("logistic.mlx"), "new.csv");
    OnnxRuntime.assertScoresAsPredict(sh, STEPS.resolve("auto.mlx"), STEPS + "/new-orders.csv");
  }

  @Test
  void aModelThatStillNeedsSparkIsRefused() {
    Workdir sh = new Workdir(dir);
    sh.fails(
            3,
            "mlx export -m '" + STEPS + "/logistic.mlx' -o new.mlx",
            "cannot be made portable",
            "soundex()")
        .doesNotSay("format 1");
    assertEquals(List.of(), sh.files());
  }
}
