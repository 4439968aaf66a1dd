package mlx.metric;

import java.util.stream.IntStream;

/** The textbook definitions, written for plainness, that the real metrics are held to. */
final class Naive {
  private Naive() {}

  /** The share of (positive, negative) pairs that are in order, ties counting half. */
  static double auc(double[] actual, double[] score) {
    double wins = 0;
    double pairs = 0;
    for (int i = 0; i < actual.length; i++) {
      for (int j = 0; j < actual.length; j++) {
        if (actual[i] == 1 && actual[j] == 0) {
          pairs++;
          wins += score[i] > score[j] ? 1 : score[i] == score[j] ? 0.5 : 0;
        }
      }
    }
    return wins / pairs;
  }

  /** The mean, over the positives, of the precision at each one's score. */
  static double averagePrecision(double[] actual, double[] score) {
    return rows(actual)
        .filter(i -> actual[i] == 1)
        .mapToDouble(
            i ->
                rows(actual)
                    .filter(j -> score[j] >= score[i])
                    .mapToDouble(j -> actual[j])
                    .average()
                    .orElseThrow())
        .average()
        .orElse(Double.NaN);
  }

  /** Pearson's correlation of the one-hot truth with the one-hot predictions. */
  static double mcc(double[] actual, int[] predicted, int classes) {
    double both = 0;
    double left = 0;
    double right = 0;
    for (int k = 0; k < classes; k++) {
      int label = k;
      double actualShare =
          rows(actual).filter(i -> actual[i] == label).count() / (double) actual.length;
      double predictedShare =
          rows(actual).filter(i -> predicted[i] == label).count() / (double) actual.length;
      for (int i = 0; i < actual.length; i++) {
        double x = (actual[i] == k ? 1 : 0) - actualShare;
        double y = (predicted[i] == k ? 1 : 0) - predictedShare;
        both += x * y;
        left += x * x;
        right += y * y;
      }
    }
    return both / Math.sqrt(left * right);
  }

  static double f1(double[] actual, int[] predicted, int label) {
    double right =
        (double) rows(actual).filter(i -> actual[i] == label && predicted[i] == label).count();
    double precision = right / rows(actual).filter(i -> predicted[i] == label).count();
    double recall = right / rows(actual).filter(i -> actual[i] == label).count();
    return right == 0 ? 0 : 2 * precision * recall / (precision + recall);
  }

  static IntStream rows(double[] actual) {
    return IntStream.range(0, actual.length);
  }
}
