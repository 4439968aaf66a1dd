package mlx.learn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import mlx.testing.Result;
import mlx.testing.Sh;
import mlx.testing.Synthetic;
import mlx.testing.Workdir;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model is the same on any machine. */
class CoresIT {
  @Test
  void oneCoreAndASmallHeapGiveTheSameScores(@TempDir Path dir) {
    Workdir files = new Workdir(dir);
    // Enough rows for several blocks, and for XGBoost to use its threads.
    files.write("t.csv", Synthetic.lines(40_000, 1));
    files.write("new.csv", Synthetic.lines(100, 2));
    String script =
        """
        for learner in 'boost --trees 5' 'forest --trees 5' logistic bayes 'mlp --iterations 1'; do
          mlx train -q t.csv --target two --features %s --learner $learner -o m.mlx
          mlx predict -q -m m.mlx new.csv --output prob_cat --to csv | sed 1d
        done
        """
            .formatted(Synthetic.FEATURES);

    double[] usual = scores(new Sh(dir).run(script));
    Sh small =
        new Sh(dir)
            .withOwnServer()
            .setting("MLX_MEMORY", "400m")
            .setting("MLX_JAVA_OPTS", "-XX:ActiveProcessorCount=1");

    assertEquals(500, usual.length);
    assertArrayEquals(usual, scores(small.run(script + "mlx server stop -q")), 1e-9);
  }

  private static double[] scores(Result result) {
    return result.lines().stream().mapToDouble(Double::parseDouble).toArray();
  }
}
