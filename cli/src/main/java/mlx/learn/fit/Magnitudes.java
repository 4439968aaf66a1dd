package mlx.learn.fit;

import java.util.Arrays;
import java.util.List;
import mlx.core.Notes;
import mlx.learn.data.Examples;
import mlx.learn.data.TrainingSet;
import mlx.runtime.common.MlxException;
import mlx.stats.Moments;

/** Refuses numbers that a learner's arithmetic would overflow on, or would lose in silence. */
public final class Magnitudes {
  /** The square of a number beyond this, or below its inverse, is no longer a double. */
  private static final double SQUARABLE = 1e150;

  /** Below this, a 32-bit float starts to lose digits. */
  private static final double SMALLEST_FLOAT = 1e-36;

  private static final double DWARFED = 1e-4;
  private static final int SAMPLE = 2000;

  private Magnitudes() {}

  /** For a learner that standardises its features, and for every target. */
  public static void requireSquarable(String column, Moments values) {
    double size = Math.max(-values.min(), values.max());
    if (size > SQUARABLE || (size < 1 / SQUARABLE && !values.isConstant())) {
      throw refusal(column, values, size > 1);
    }
  }

  /** Also warns of an outlier so far out that the other values would be standardised to one. */
  public static void requireStandardisable(TrainingSet data, Notes notes) {
    List<Examples> sample = null;
    for (int f = 0; f < data.features().size(); f++) {
      Moments values = data.moments().number(f);
      String column = data.features().get(f).column();
      requireSquarable(column, values);
      // Most of the variance is then in the one farthest value.
      double farthest = Math.max(values.max() - values.centre(), values.centre() - values.min());
      if (values.count() > 20
          && !values.isFlag()
          && farthest > values.scale() * Math.sqrt(values.weight()) / 4) {
        sample = sample == null ? data.sample(SAMPLE) : sample;
        double[] sorted = sorted(sample, f);
        double bulk =
            sorted.length < 20
                ? 0
                : sorted[sorted.length * 19 / 20 - 1] - sorted[sorted.length / 20];
        if (bulk > 0 && bulk < DWARFED * values.scale()) {
          notes.warn(
              "'"
                  + column
                  + "' has the value "
                  + extreme(values)
                  + ", which dwarfs the others, so this learner can hardly use the column; if it marks a missing value, read it with --na");
        }
      }
    }
  }

  /** For trees, which compare 32-bit floats. They can rank one value beyond those, but not two. */
  public static void requireFloats(TrainingSet data) {
    for (int f = 0; f < data.features().size(); f++) {
      Moments values = data.moments().number(f);
      boolean tiny = !values.isConstant() && values.max() - values.min() < SMALLEST_FLOAT;
      boolean huge =
          Math.max(-values.min(), values.max()) > Float.MAX_VALUE
              && Arrays.stream(sorted(data.sample(SAMPLE), f))
                      .map(Math::abs)
                      .filter(size -> size > Float.MAX_VALUE)
                      .distinct()
                      .count()
                  > 1;
      if (tiny || huge) {
        throw refusal(data.features().get(f).column(), values, huge);
      }
    }
  }

  private static double[] sorted(List<Examples> sample, int feature) {
    return sample.stream()
        .flatMapToDouble(block -> Arrays.stream(block.features().numbers(feature)))
        .filter(Double::isFinite)
        .sorted()
        .toArray();
  }

  private static double extreme(Moments values) {
    return values.max() >= -values.min() ? values.max() : values.min();
  }

  private static MlxException refusal(String column, Moments values, boolean large) {
    return MlxException.badData(
        "column '"
            + column
            + "': values such as "
            + extreme(values)
            + " are too "
            + (large ? "large" : "small")
            + " to compute with",
        "Change its units with mlx recode --set"
            + (large ? "; if that value marks a missing one, read it with --na." : "."));
  }
}
