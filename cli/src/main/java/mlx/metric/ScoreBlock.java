package mlx.metric;

import java.io.Serializable;
import java.util.Arrays;
import mlx.stats.Group;

/**
 * Scored rows of one group, as primitive arrays.
 *
 * @param actual each row's value, or the position of its class, or {@link #OUTSIDE}
 * @param scores the outcome's width of numbers for each row, row after row
 */
public record ScoreBlock(Group group, double[] actual, double[] scores) implements Serializable {
  /** The class of a row whose label the model does not know. */
  public static final int OUTSIDE = -1;

  public int size() {
    return actual.length;
  }

  /** Collects rows one at a time. */
  static final class Builder {
    private final int width;
    private double[] actual = new double[16];
    private double[] scores;
    private int size;

    Builder(int width) {
      this.width = width;
      this.scores = new double[actual.length * width];
    }

    void add(double value, double[] rowScores) {
      if (size == actual.length) {
        actual = Arrays.copyOf(actual, 2 * size);
        scores = Arrays.copyOf(scores, 2 * size * width);
      }
      actual[size] = value;
      System.arraycopy(rowScores, 0, scores, size++ * width, width);
    }

    int size() {
      return size;
    }

    ScoreBlock build(Group group) {
      return new ScoreBlock(
          group, Arrays.copyOf(actual, size), Arrays.copyOf(scores, size * width));
    }
  }
}
