package mlx.learn;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.learn.tree.TreeLearner;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** In every kind of tree, on every engine, what training never saw follows the heavier child. */
@Tag("slow")
class UnseenValuesTest {
  @TempDir Path dir;

  static Stream<Arguments> cases() {
    return Learners.ALL.stream()
        .filter(TreeLearner.class::isInstance)
        .flatMap(
            learner ->
                IntStream.of(1, 2, 3)
                    .filter(
                        width ->
                            width < 3 || !learner.name().equals("boost") || !learner.runsOnSpark())
                    .mapToObj(width -> Arguments.of(learner.name(), learner.engine(), width)));
  }

  /**
   * A tenth of the rows at each end of x, and a tenth in each of two shops, are unusual, so that
   * neither always left nor always right passes.
   */
  @ParameterizedTest
  @MethodSource("cases")
  void aNewLevelAndANewlyMissingValueScoreAsTheTypicalRow(
      String learner, String engine, int width) {
    Workdir sh = new Workdir(dir);
    List<String> lines = new ArrayList<>(List.of("x,shop,y"));
    int low = width == 2 ? 9 : 1;
    for (int r = 0; r < 600; r++) {
      int tenth = r % 10;
      lines.add(tenth + ",s" + tenth + "," + (tenth == 0 ? low : tenth == 9 ? 9 : 5));
    }
    sh.write("t.csv", lines.toArray(String[]::new));
    sh.write("new.csv", "x,shop", "5,s5", ",NEW", ",", "0,s0", "9,s9");
    for (String feature : List.of("x", "shop")) {
      sh.run(
          "mlx train t.csv --target y --features %s --task %s -l %s --engine %s --depth 2 %s -o m.mlx",
          feature,
          width == 1 ? "regress" : "classify",
          learner,
          engine,
          learner.equals("tree") ? "" : "--trees 3");
      sh.run("mlx predict -m m.mlx new.csv -o p.parquet");
      double[] scores = sh.numbers("p.parquet", width == 1 ? "prediction" : "prob_5");
      assertEquals(scores[0], scores[1], 1e-6, feature);
      assertEquals(scores[0], scores[2], 1e-6, feature);
      assertTrue(
          Math.abs(scores[0] - scores[3]) > 0.1 && Math.abs(scores[0] - scores[4]) > 0.1, feature);
    }
  }
}
