package mlx.recipe;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import mlx.testing.Workdir;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChainedTest {
  private static final int ROWS = 600;
  private static final List<String> SIZES = List.of("small", "medium", "large");

  private final double[] heights = new double[ROWS];
  private final String[] sizes = new String[ROWS];
  private Workdir sh;

  /** Every fifth height and every seventh size is blank. */
  @BeforeEach
  void writeCorrelatedRows(@TempDir Path dir) {
    sh = new Workdir(dir);
    Random random = new Random(8);
    List<String> lines = new ArrayList<>(List.of("height,size,weight,noise"));
    for (int row = 0; row < ROWS; row++) {
      double build = random.nextGaussian();
      heights[row] = 170 + 10 * build + 2 * random.nextGaussian();
      sizes[row] = SIZES.get(build < -0.45 ? 0 : build < 0.45 ? 1 : 2);
      lines.add(
          "%s,%s,%s,%d"
              .formatted(
                  row % 5 == 0 ? "" : heights[row],
                  row % 7 == 0 ? "" : sizes[row],
                  70 + 12 * build + 4 * random.nextGaussian(),
                  random.nextInt(9)));
    }
    sh.write("t.csv", lines.toArray(String[]::new));
  }

  private double error(String file) {
    double[] filled = sh.numbers(file, "height");
    return Math.sqrt(
        IntStream.range(0, ROWS).mapToDouble(row -> Math.pow(filled[row] - heights[row], 2)).sum()
            / (ROWS / 5.0));
  }

  private long wrong(String file) {
    List<String> filled = sh.column(file, "size");
    return IntStream.range(0, ROWS).filter(row -> !sizes[row].equals(filled.get(row))).count();
  }

  @Test
  void beatsTheMeanAndTheMode() {
    sh.run("mlx recode t.csv --fill height=mean --fill size=mode -o plain.parquet");
    sh.run("mlx recode t.csv --fill height,size=chained --using weight,noise -o chained.parquet");

    assertTrue(error("chained.parquet") < 0.5 * error("plain.parquet"));
    assertTrue(wrong("chained.parquet") < 0.4 * wrong("plain.parquet"));
  }

  @Test
  void repeatsWithItsSeed() {
    sh.run("mlx recode t.csv --using weight --fill height,size=chained --seed 5 -o a.parquet");
    sh.run("mlx recode t.csv --fill height,size=chained --using weight --seed 5 -o b.parquet");
    assertArrayEquals(sh.bytes("a.parquet"), sh.bytes("b.parquet"));
  }

  @Test
  @Tag("slow")
  void fillsOneNewRowAsItDidAmongMany() {
    sh.run("mlx recode t.csv --fill height,size=chained --using weight -o filled.parquet");
    sh.write("one.csv", sh.read("t.csv").lines().limit(2).toArray(String[]::new));
    try (Bench bench = new Bench(sh.path("."))) {
      Bench.Replayed replayed =
          bench.replay(
              bench.read("filled.parquet"), bench.read("one.csv"), "noise", "height", "size");
      assertEquals(List.of(sh.numbers("filled.parquet", "height")[0]), replayed.features().get(0));
      assertEquals(sh.column("filled.parquet", "size").subList(0, 1), replayed.features().get(1));
    }
  }
}
