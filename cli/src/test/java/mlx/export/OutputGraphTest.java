package mlx.export;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import mlx.runtime.model.Calibration;
import mlx.runtime.model.ModelFile;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What calibrate adds to a model is in its graph. */
@Tag("slow")
class OutputGraphTest {
  @TempDir Path dir;
  private Workdir sh;

  private void calibrate(String target, String learner, String options) {
    sh = new Workdir(dir);
    sh.write("train.csv", Synthetic.lines(300, 1));
    sh.write("valid.csv", Synthetic.lines(1500, 3));
    sh.run(
        "mlx train train.csv --target %s --features %s --learner %s -o raw.mlx",
        target, Synthetic.FEATURES, learner);
    sh.run("mlx calibrate -m raw.mlx valid.csv %s -o m.mlx", options);
  }

  static Stream<String> methods() {
    return Stream.of(Calibration.class, Calibration.ByClass.class)
        .flatMap(family -> Stream.of(family.getPermittedSubclasses()))
        .filter(Class::isRecord)
        .map(kind -> kind.getSimpleName().toLowerCase(Locale.ROOT));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void aCalibrationScoresAlike(String method) {
    calibrate("three", "logistic --task classify", "--method " + method);
    GraphContract.check(sh, "m.mlx");
    calibrate("two", "tree", "--method " + method + " --best f1");
    GraphContract.check(sh, "m.mlx");
    OnnxRuntime.assertScoresAsPredict(sh, "m.mlx", "valid.csv");
  }

  @Test
  void aSteepCalibrationHasNoNoiseOfFloatsToMagnify() {
    calibrate("three", "mlp --task classify --hidden 9,5", "--method isotonic");
    GraphContract.check(sh, "m.mlx");
    sh.run("mlx predict -m m.mlx valid.csv -o scored.parquet");
    List<Object> found =
        OnnxRuntime.run(sh.bytes("graph.onnx"), OnnxRuntime.columns(sh.read("valid.csv")))
            .get("probabilities");
    assertArrayEquals(
        sh.numbers("scored.parquet", "prob_10"),
        found.stream().mapToDouble(row -> ((double[]) row)[0]).toArray(),
        1e-10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"boost --trees 10", "linear --target-transform log"})
  void anIntervalHasTheSameEnds(String learner) {
    calibrate("amount", learner, "");
    sh.run("mlx export -m m.mlx --interval 0.8 -o m.onnx");
    sh.run("mlx predict -m m.mlx valid.csv --interval 0.8 -o expected.jsonl");
    Map<String, List<Object>> outputs =
        OnnxRuntime.run(sh.bytes("m.onnx"), OnnxRuntime.columns(sh.read("valid.csv")));
    assertEquals(Set.of("prediction", "prediction_low", "prediction_high"), outputs.keySet());
    OnnxRuntime.assertScores(sh, outputs);
    sh.fails(2, "mlx export -m raw.mlx --interval 0.8 -o m.onnx", "mlx calibrate");
  }

  @Test
  void anIntervalWidensWithTheErrorsAndStopsAtZero() {
    sh = new Workdir(dir);
    Random random = new Random(1);
    for (String file : List.of("train.csv", "valid.csv")) {
      Stream<String> rows =
          random
              .doubles(2000, 0, 10)
              .mapToObj(x -> x + "," + Math.max(0, x + x * x * random.nextGaussian()));
      sh.write(file, Stream.concat(Stream.of("x,y"), rows).toArray(String[]::new));
    }
    sh.run("mlx train train.csv --target y --learner linear -o m.mlx");
    sh.run("mlx calibrate -m m.mlx valid.csv -o m.mlx");
    assertTrue(ModelFile.read(sh.path("m.mlx"), "m").intervals().spread() != null);
    sh.run("mlx export -m m.mlx --interval 0.9 -o m.onnx");
    sh.run("mlx predict -m m.mlx valid.csv --interval 0.9 -o expected.jsonl");
    Map<String, List<Object>> outputs =
        OnnxRuntime.run(sh.bytes("m.onnx"), OnnxRuntime.columns(sh.read("valid.csv")));
    assertTrue(outputs.get("prediction_low").contains(0.0));
    OnnxRuntime.assertScores(sh, outputs);
  }
}
