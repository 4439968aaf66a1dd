package mlx.runtime.model;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns the members' mean probabilities into ones that come true as often as they say. The
 * components of each kind are its stored form.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
public sealed interface Calibration extends Serializable {
  /** Probabilities are kept this far from 0 and 1 before their logarithms are taken. */
  double EPSILON = 1e-15;

  /** Calibrates, in place, the {@code width} probabilities that start at {@code from}. */
  void apply(double[] scores, int from, int width);

  /** Whether a stored calibration is sound for so many classes. */
  boolean fits(int width);

  /** The name after {@code --method}. */
  default String method() {
    return getClass().getSimpleName().toLowerCase(Locale.ROOT);
  }

  static double log(double probability) {
    return Math.log(Math.max(EPSILON, probability));
  }

  static double logit(double probability) {
    return log(probability) - log(1 - probability);
  }

  /**
   * A curve for each class against the rest, after which a row's probabilities are scaled to add up
   * to 1. Two classes have one curve, which is the second's.
   */
  sealed interface ByClass extends Calibration {
    double curve(int position, double probability);

    /** How many curves so many classes have. */
    static int curves(int width) {
      return width == 2 ? 1 : width;
    }

    @Override
    default void apply(double[] scores, int from, int width) {
      if (width == 2) {
        scores[from + 1] = curve(0, scores[from + 1]);
        scores[from] = 1 - scores[from + 1];
        return;
      }
      for (int k = 0; k < width; k++) {
        scores[from + k] = curve(k, scores[from + k]);
      }
      normalise(scores, from, width);
    }
  }

  /** Rising lines through some points, which are level beyond the first and the last. */
  record Isotonic(List<Knots> curves) implements ByClass {
    @Override
    public double curve(int position, double probability) {
      return curves.get(position).at(probability);
    }

    @Override
    public boolean fits(int width) {
      return curves.size() == ByClass.curves(width) && curves.stream().allMatch(Knots::isSound);
    }
  }

  /** The points of one isotonic curve, by rising score. */
  record Knots(double[] scores, double[] probabilities) implements Serializable {
    double at(double score) {
      int found = Arrays.binarySearch(scores, score);
      int next = found >= 0 ? found : -found - 1;
      if (found >= 0 || next == 0 || next == scores.length) {
        return probabilities[Math.min(next, scores.length - 1)];
      }
      double share = (score - scores[next - 1]) / (scores[next] - scores[next - 1]);
      return probabilities[next - 1] + share * (probabilities[next] - probabilities[next - 1]);
    }

    private boolean isSound() {
      return scores.length > 0
          && scores.length == probabilities.length
          && IntStream.range(1, scores.length).allMatch(i -> scores[i - 1] < scores[i])
          && Stream.of(scores, probabilities)
              .flatMapToDouble(Arrays::stream)
              .allMatch(p -> p >= 0 && p <= 1);
    }
  }

  /** Platt's scaling: a straight line in log odds. */
  record Sigmoid(double[] slopes, double[] intercepts) implements ByClass {
    @Override
    public double curve(int position, double probability) {
      return 1 / (1 + Math.exp(-(slopes[position] * logit(probability) + intercepts[position])));
    }

    @Override
    public boolean fits(int width) {
      return Stream.of(slopes, intercepts)
          .allMatch(
              each ->
                  each.length == ByClass.curves(width)
                      && Arrays.stream(each).allMatch(Double::isFinite));
    }
  }

  /** Divides the log probabilities by one number, which keeps the order of a row's classes. */
  record Temperature(double temperature) implements Calibration {
    @Override
    public void apply(double[] scores, int from, int width) {
      double top = log(Arrays.stream(scores, from, from + width).max().orElseThrow());
      for (int k = from; k < from + width; k++) {
        scores[k] = Math.exp((log(scores[k]) - top) / temperature);
      }
      normalise(scores, from, width);
    }

    @Override
    public boolean fits(int width) {
      return temperature > 0 && Double.isFinite(temperature);
    }
  }

  private static void normalise(double[] scores, int from, int width) {
    double sum = 0;
    for (int k = from; k < from + width; k++) {
      sum += scores[k];
    }
    for (int k = from; k < from + width; k++) {
      scores[k] = sum == 0 ? 1.0 / width : scores[k] / sum;
    }
  }
}
