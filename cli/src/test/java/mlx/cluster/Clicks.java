package mlx.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import mlx.runtime.common.Seeds;

/** Rows in the shape of Criteo's logs: a click, 13 counts and 26 hashed categories, with gaps. */
final class Clicks {
  static final String NAMES = "click,i1..i13,c1..c26";

  private Clicks() {}

  /** Writes {@code day0.tsv} and so on, each with this many rows. */
  static void write(Path directory, int days, int rows) throws IOException {
    Files.createDirectories(directory);
    Random random = new Random(7);
    for (int day = 0; day < days; day++) {
      List<String> lines = new ArrayList<>();
      for (int row = 0; row < rows; row++) {
        lines.add(line(random));
      }
      Files.write(directory.resolve("day" + day + ".tsv"), lines);
    }
  }

  private static String line(Random random) {
    StringBuilder cells = new StringBuilder();
    double logit = -1.5;
    for (int column = 0; column < 13; column++) {
      double size = random.nextGaussian();
      logit += column < 3 ? size / (column + 1) : 0;
      cells.append('\t').append(random.nextInt(10) == 0 ? "" : (int) Math.exp(2 + size));
    }
    for (int column = 0; column < 26; column++) {
      int level = (int) Math.pow(8 << column % 12, random.nextDouble());
      logit += column < 3 && level == column + 1 ? 1 : 0;
      String hash = String.format("%08x", (int) Seeds.hash(column, level));
      cells.append('\t').append(random.nextInt(20) == 0 ? "" : hash);
    }
    return (random.nextDouble() < 1 / (1 + Math.exp(-logit)) ? "1" : "0") + cells;
  }
}
