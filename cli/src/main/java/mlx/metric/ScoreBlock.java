package mlx.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.stats.Group;
import mlx.stats.Moments;
import org.jspecify.annotations.Nullable;

/**
 * Scored rows of one group, as primitive arrays.
 *
 * @param actual each row's value, or the position of its class, or {@link #OUTSIDE}
 * @param scores the outcome's width of numbers for each row, row after row
 * @param weights null if every row counts once; a whole weight counts as so many rows
 * @param bounds the low and the high end of each row's interval in turn, if there are intervals
 * @param rows the rows' numbers, if they come from a table
 */
public record ScoreBlock(
    Group group,
    double[] actual,
    double[] scores,
    double @Nullable [] weights,
    double @Nullable [] bounds,
    long @Nullable [] rows)
    implements Serializable {
  /** The class of a row whose label the model does not know. */
  public static final int OUTSIDE = -1;

  /** Rows in memory, in no group. */
  public ScoreBlock(double[] actual, double[] scores, double @Nullable [] weights) {
    this(Group.ALL, actual, scores, weights, null, null);
  }

  public int size() {
    return actual.length;
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  /** The value of a column of weights, in a row of the table at {@code place}, if it is one. */
  public static double requireWeight(double weight, String column, String place, long row) {
    if (!(weight >= 0 && Double.isFinite(weight))) {
      throw MlxException.badData(
          "%s, row %d: the weight in '%s' is %s"
              .formatted(place, row, column, Double.isNaN(weight) ? "missing" : Labels.of(weight)),
          "Give every row a weight of 0 or more.");
    }
    return weight;
  }

  /** The truth, scores and weights of these rows. */
  public ScoreBlock pick(int[] picked) {
    return new ScoreBlock(
        group,
        NumberColumn.pick(actual, picked),
        pick(scores, scores.length / size(), picked),
        weights == null ? null : NumberColumn.pick(weights, picked),
        null,
        null);
  }

  /** The scores of these rows, where each has {@code width} of them. */
  public static double[] pick(double[] scores, int width, int[] picked) {
    double[] result = new double[picked.length * width];
    Arrays.setAll(result, i -> scores[picked[i / width] * width + i % width]);
    return result;
  }

  Moments actualMoments() {
    Moments moments = new Moments();
    for (int row = 0; row < actual.length; row++) {
      moments.add(actual[row], weight(row));
    }
    return moments;
  }

  /** The position of a label among the classes, or {@link #OUTSIDE}. Either may be respelt. */
  public static int classOf(String label, List<String> classes) {
    // A CSV file may have read the class "Yes" as true, or "1.0" as 1.
    return classes.contains(label)
        ? classes.indexOf(label)
        : classes.stream().map(Labels::meaning).toList().indexOf(Labels.meaning(label));
  }
}
