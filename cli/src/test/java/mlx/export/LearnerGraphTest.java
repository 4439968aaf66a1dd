package mlx.export;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.model.ModelFile;
import mlx.runtime.scorer.TreeScorer;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code LearnerContractTest} leaves out: options, formulas, blends and wide categories. */
@Tag("slow")
class LearnerGraphTest {

  @TempDir Path dir;
  private Workdir sh;

  @BeforeEach
  void writeRows() {
    sh = new Workdir(dir);
    sh.write("train.csv", Synthetic.lines(300, 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          amount | linear --target-transform log
          amount | boost --target-transform log1p --trees 10
          two    | boost --trees 10 --threshold 0.3 --positive dog
          three  | mlp --hidden 5,4
          """)
  void aLearnersOptionsScoreAlike(String target, String learner) {
    train(target, learner, "m.mlx");
    GraphContract.check(sh, "m.mlx");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "amount --learner boost --trees 10 --loss poisson",
        "amount --learner boost --trees 10 --loss quantile:0.9",
        "amount --learner linear --loss gamma",
        "two --learner boost --trees 10",
        "two --learner logistic"
      })
  void aLossAndAnOffsetScoreAlike(String options) {
    sh.run(
        "mlx recode train.csv --set 'exposure = ln(z / 1e5)' | mlx train --offset exposure --features x,colour,flag --target %s -o m.mlx",
        options);
    String[] rows = Synthetic.lines(100, 2);
    sh.write("new.csv", String.join("\n", rows), "0.5,,mauve,true,2024-03-01,cat,10,50");
    OnnxRuntime.assertScoresAsPredict(sh, "m.mlx", "new.csv");
  }

  @Test
  void interactionsScoreAlike() {
    sh.run(
        "mlx train train.csv --formula 'amount ~ x * colour * flag + x:z + day' --learner linear -o m.mlx");
    GraphContract.check(sh, "m.mlx");
  }

  @ParameterizedTest
  @CsvSource({"three,logistic", "amount,linear --target-transform log"})
  void aBlendScoresAlike(String target, String learner) {
    train(target, learner, "a.mlx");
    train(target, "forest --trees 5", "b.mlx");
    sh.run("mlx ensemble -m a.mlx -m b.mlx --method mean train.csv -o m.mlx");
    GraphContract.check(sh, "m.mlx");
  }

  @Test
  void setsOfManyLevelsScoreAlike() {
    Random random = new Random(1);
    Stream<String> rows =
        random
            .ints(3000, 0, 150)
            .mapToObj(town -> "t" + town + "," + (town * 37 % 11 + random.nextGaussian()));
    sh.write("towns.csv", Stream.concat(Stream.of("town,y"), rows).toArray(String[]::new));
    sh.run("mlx train towns.csv --target y --trees 20 --depth 8 -o m.mlx");
    sh.write("new.csv", sh.read("towns.csv") + "nowhere,1\n,1\nT77,1\nT149,1");
    OnnxRuntime.assertScoresAsPredict(sh, "m.mlx", "new.csv");
  }

  @Test
  void treesOfOneLeafScoreAlike() {
    train("two", "forest --min-leaf 92", "m.mlx");
    TreeScorer trees = (TreeScorer) ModelFile.read(sh.path("m.mlx"), "m").members().get(0).scorer();
    assertTrue(
        IntStream.of(trees.roots())
            .skip(1)
            .anyMatch(root -> trees.nodes().columns()[root] == TreeScorer.LEAF));
    GraphContract.check(sh, "m.mlx");
  }

  private void train(String target, String learner, String file) {
    sh.run(
        "mlx train train.csv --target %s --features %s %s --learner %s -o %s",
        target, Synthetic.FEATURES, target.equals("three") ? "--task classify" : "", learner, file);
  }
}
