package mlx.metric;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.stream.DoubleStream;
import mlx.core.Iterators;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/**
 * Distinct scores from the highest down, so that ties are always judged together.
 *
 * @param rows the weight of the rows that have each score
 * @param hits the weight of the positives among them; for regression, the weighted sum of their
 *     actual values
 */
public record TiedScores(double[] scores, double[] rows, double[] hits) implements Serializable {
  static final TiedScores EMPTY = sized(0);

  /** The focus that sorts a regression's rows by their absolute error. */
  static final int ERROR = -2;

  /** The focus that sorts them by the distance of the actual value from the centre. */
  static final int DEVIATION = -3;

  /**
   * Sorts a batch by the score of one class, leaving out labels that are outside the classes.
   *
   * @param focus the class; -1 for the estimate, or the probability of the predicted class; or
   *     {@link #ERROR} or {@link #DEVIATION}
   */
  public static TiedScores of(ScoreBlock batch, Outcome outcome, int focus, double centre) {
    double[] keys = new double[batch.size()];
    double[] hits = new double[batch.size()];
    double[] weights = new double[batch.size()];
    int width = outcome.width();
    boolean classes = outcome.task() == Task.CLASSIFY;
    int size = 0;
    for (int i = 0; i < batch.size(); i++) {
      double actual = batch.actual()[i];
      if (classes) {
        int k = focus >= 0 ? focus : outcome.decide(batch.scores(), i * width);
        keys[size] = batch.scores()[i * width + k];
        hits[size] = actual == k ? 1 : 0;
      } else {
        double estimate = focus == DEVIATION ? centre : batch.scores()[i];
        keys[size] = focus == -1 ? estimate : Math.abs(actual - estimate);
        hits[size] = actual;
      }
      weights[size] = batch.weight(i);
      size += batch.weight(i) == 0 || (classes && actual == ScoreBlock.OUTSIDE) ? 0 : 1;
    }
    if (batch.weights() == null && focus != -1) {
      return classes ? ofTwoSides(keys, hits, size) : sorted(keys, 0, size, 0);
    }
    TiedScores run = sorted(keys.clone(), 0, size, 0);
    Arrays.fill(run.rows, 0);
    for (int i = 0; i < size; i++) {
      int at = Math.max(0, run.countAtLeast(keys[i]) - 1);
      run.rows[at] += weights[i];
      run.hits[at] += weights[i] * hits[i];
    }
    return run;
  }

  /** Positives fill an array from the front and negatives from the back: two primitive sorts. */
  private static TiedScores ofTwoSides(double[] keys, double[] hits, int size) {
    double[] sides = new double[size];
    int front = 0;
    int back = size;
    for (int i = 0; i < size; i++) {
      sides[hits[i] == 1 ? front++ : --back] = keys[i];
    }
    return sorted(sides, 0, front, 1).plus(sorted(sides, back, size, 0));
  }

  private static TiedScores sorted(double[] values, int from, int to, double hit) {
    Arrays.sort(values, from, to);
    TiedScores run = sized(to - from);
    int last = -1;
    for (int i = to - 1; i >= from; i--) {
      if (last < 0 || values[i] != run.scores[last]) {
        // Adding zero turns -0.0 into 0.0.
        run.scores[++last] = values[i] + 0.0;
      }
      run.rows[last]++;
      run.hits[last] += hit;
    }
    return run.slice(0, last + 1);
  }

  private static TiedScores sized(int size) {
    return new TiedScores(new double[size], new double[size], new double[size]);
  }

  /** Merges in pairs, so that each score is copied a logarithmic number of times. */
  static TiedScores merge(Collection<TiedScores> runs) {
    Deque<TiedScores> waiting = new ArrayDeque<>(runs);
    while (waiting.size() > 1) {
      waiting.add(waiting.remove().plus(waiting.remove()));
    }
    return waiting.isEmpty() ? EMPTY : waiting.remove();
  }

  public int size() {
    return scores.length;
  }

  /** The operating point at each score. */
  public List<OperatingPoint> points() {
    return Iterators.toList(Segment.whole(this).points());
  }

  TiedScores plus(TiedScores other) {
    return combine(other, 1);
  }

  /** Takes away rows that this run holds. */
  TiedScores minus(TiedScores part) {
    return combine(part, -1);
  }

  private TiedScores combine(TiedScores other, int sign) {
    TiedScores sum = sized(size() + other.size());
    int i = 0;
    int j = 0;
    int size = 0;
    while (i < size() || j < other.size()) {
      boolean mine = j == other.size() || (i < size() && scores[i] >= other.scores[j]);
      boolean theirs = !mine || (j < other.size() && scores[i] == other.scores[j]);
      sum.scores[size] = mine ? scores[i] : other.scores[j];
      sum.rows[size] = (mine ? rows[i] : 0) + (theirs ? sign * other.rows[j] : 0);
      sum.hits[size] = (mine ? hits[i] : 0) + (theirs ? sign * other.hits[j] : 0);
      i += mine ? 1 : 0;
      j += theirs ? 1 : 0;
      size += sum.rows[size] > 0 ? 1 : 0;
    }
    return sum.slice(0, size);
  }

  TiedScores slice(int from, int to) {
    return to - from == size()
        ? this
        : new TiedScores(
            Arrays.copyOfRange(scores, from, to),
            Arrays.copyOfRange(rows, from, to),
            Arrays.copyOfRange(hits, from, to));
  }

  /** How many of the distinct scores are at or above the threshold. */
  int countAtLeast(double threshold) {
    int low = 0;
    int high = size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (scores[middle] >= threshold) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  ClassTotals totals() {
    return new ClassTotals(inTurn(rows), inTurn(hits));
  }

  /** Adds as a walk along the ranking does, so that its last point has exactly the total. */
  private static double inTurn(double[] values) {
    return DoubleStream.of(values).reduce(0, Double::sum);
  }
}
