package mlx.metric;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/**
 * Distinct scores from the highest down, so that ties are always judged together.
 *
 * @param rows how many rows have each score
 * @param hits how many of those are positive; for regression, the sum of their actual values
 */
record TiedScores(double[] scores, long[] rows, double[] hits) implements Serializable {
  static final TiedScores EMPTY = new TiedScores(new double[0], new long[0], new double[0]);

  /**
   * Sorts a batch by the score of one class, leaving out labels that are outside the classes.
   *
   * @param focus the class; or -1 for the estimate, or the probability of the predicted class
   */
  static TiedScores of(ScoreBlock batch, Outcome outcome, int focus) {
    if (outcome.task() == Task.REGRESS) {
      return ofValues(batch.scores(), batch.actual());
    }
    int width = outcome.width();
    // Positives fill the array from the front and negatives from the back: two primitive sorts.
    double[] sides = new double[batch.size()];
    int front = 0;
    int back = sides.length;
    for (int i = 0; i < batch.size(); i++) {
      int actual = (int) batch.actual()[i];
      int k = focus >= 0 ? focus : outcome.decide(batch.scores(), i * width);
      if (actual == k) {
        sides[front++] = batch.scores()[i * width + k];
      } else if (actual != ScoreBlock.OUTSIDE) {
        sides[--back] = batch.scores()[i * width + k];
      }
    }
    return sorted(sides, 0, front, 1).plus(sorted(sides, back, sides.length, 0));
  }

  private static TiedScores ofValues(double[] scores, double[] values) {
    TiedScores run = sorted(scores.clone(), 0, scores.length, 0);
    for (int i = 0; i < scores.length; i++) {
      run.hits[run.countAtLeast(scores[i]) - 1] += values[i];
    }
    return run;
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
    return new TiedScores(new double[size], new long[size], new double[size]);
  }

  /** Merges in pairs, so that each score is copied a logarithmic number of times. */
  static TiedScores merge(Collection<TiedScores> runs) {
    Deque<TiedScores> waiting = new ArrayDeque<>(runs);
    while (waiting.size() > 1) {
      waiting.add(waiting.remove().plus(waiting.remove()));
    }
    return waiting.isEmpty() ? EMPTY : waiting.remove();
  }

  int size() {
    return scores.length;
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
    return new ClassTotals(LongStream.of(rows).sum(), DoubleStream.of(hits).sum());
  }
}
