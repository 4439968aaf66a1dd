package mlx.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** A made-up table whose targets follow known rules, with gaps in its number and its category. */
public final class Synthetic {
  /** The columns to learn from. */
  public static final String FEATURES = "x,z,colour,flag,day";

  private static final List<String> COLOURS =
      List.of("red", "green", "blue", "grey", "pink", "teal");

  private Synthetic() {}

  /**
   * CSV lines with the targets {@code two} (cat, dog), {@code three} (10, 20, 30) and {@code
   * amount}.
   */
  public static String[] lines(int rows, long seed) {
    Random random = new Random(seed);
    List<String> lines = new ArrayList<>(List.of(FEATURES + ",two,three,amount"));
    for (int r = 0; r < rows; r++) {
      double x = random.nextGaussian();
      double z = random.nextGaussian();
      int colour = random.nextInt(COLOURS.size());
      boolean flag = random.nextBoolean();
      double signal =
          2 * x + (colour % 2 == 0 ? 1 : -1) + (flag ? 0.5 : -0.5) + 0.7 * random.nextGaussian();
      lines.add(
          String.format(
              Locale.ROOT,
              "%s,%.1f,%s,%s,2024-03-%02d,%s,%d,%.4f",
              random.nextInt(20) == 0 ? "" : String.format(Locale.ROOT, "%.4f", x),
              100_000 + 1000 * z,
              random.nextInt(20) == 0 ? "" : COLOURS.get(colour),
              flag,
              1 + random.nextInt(28),
              signal > 0.8 ? "cat" : "dog",
              signal < -1 ? 10 : signal < 1 ? 20 : 30,
              50 + signal));
    }
    return lines.toArray(String[]::new);
  }
}
