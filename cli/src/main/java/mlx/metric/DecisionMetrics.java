package mlx.metric;

import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The figures that follow from a confusion table, with their intervals. */
final class DecisionMetrics {
  /** For central differences, in rows; every count that is varied is at least 1. */
  private static final double RELATIVE_STEP = 1e-5;

  private final Confusion confusion;
  private final double[] right;
  private final double[] actual;
  private final double[] predicted;

  private DecisionMetrics(Confusion confusion) {
    this.confusion = confusion;
    int classes = confusion.classes().size();
    right = new double[classes + 1];
    actual = new double[classes + 1];
    predicted = new double[classes + 1];
    for (int i = 0; i <= classes; i++) {
      for (int j = 0; j < classes; j++) {
        double count = (double) confusion.count(i, j);
        actual[i] += count;
        predicted[j] += count;
        right[i] += i == j ? count : 0;
      }
    }
  }

  static Estimate estimate(Metric metric, Confusion confusion) {
    DecisionMetrics table = new DecisionMetrics(confusion);
    return switch (metric) {
      // Recall weighted by class size is accuracy.
      case ACCURACY, WEIGHTED_RECALL -> Estimate.share(sum(table.right), sum(table.actual));
      case MCC -> table.byDeltaMethod(DecisionMetrics::correlation).within(-1, 1);
      case MACRO_F1 -> table.byDeltaMethod(DecisionMetrics::macroF1).within(0, 1);
      case WEIGHTED_F1 -> table.byDeltaMethod(DecisionMetrics::weightedF1).within(0, 1);
      case WEIGHTED_PRECISION ->
          table.byDeltaMethod(DecisionMetrics::weightedPrecision).within(0, 1);
      default -> ofPositiveClass(metric, confusion.point(Double.NaN));
    };
  }

  private static Estimate ofPositiveClass(Metric metric, OperatingPoint at) {
    double tp = (double) at.tp();
    double tn = (double) at.tn();
    return switch (metric) {
      case PRECISION -> Estimate.share(tp, tp + at.fp());
      case RECALL -> Estimate.share(tp, tp + at.fn());
      case SPECIFICITY -> Estimate.share(tn, tn + at.fp());
      case F1 -> {
        // F1 = 2J / (1 + J) rises with J = tp / (tp + fp + fn), a share with a Wilson interval.
        Estimate j = Estimate.share(tp, tp + at.fp() + at.fn());
        yield new Estimate(
            Measure.F1.at(at), 2 * j.low() / (1 + j.low()), 2 * j.high() / (1 + j.high()));
      }
      default -> Estimate.UNDEFINED;
    };
  }

  /** Matthews' correlation, in Gorodkin's form for any number of classes. */
  private double correlation() {
    if (IntStream.range(0, actual.length).filter(k -> actual[k] > 0).count() < 2
        || IntStream.range(0, actual.length).filter(k -> predicted[k] > 0).count() < 2) {
      return Double.NaN;
    }
    double actualRows = sum(actual);
    double predictedRows = sum(predicted);
    double covariance = sum(right) * actualRows - dot(actual, predicted);
    return covariance
        / Math.sqrt(
            (actualRows * actualRows - dot(actual, actual))
                * (predictedRows * predictedRows - dot(predicted, predicted)));
  }

  /** The plain mean over the classes that occur or are predicted. */
  private double macroF1() {
    return IntStream.range(0, actual.length)
        .filter(k -> actual[k] + predicted[k] > 0)
        .mapToDouble(this::f1)
        .average()
        .orElse(Double.NaN);
  }

  private double weightedF1() {
    return weighted(this::f1);
  }

  private double weightedPrecision() {
    return weighted(k -> predicted[k] == 0 ? 0 : right[k] / predicted[k]);
  }

  private double f1(int k) {
    return 2 * right[k] / (actual[k] + predicted[k]);
  }

  private double weighted(IntToDoubleFunction figure) {
    double total = 0;
    for (int k = 0; k < actual.length; k++) {
      total += actual[k] == 0 ? 0 : actual[k] * figure.applyAsDouble(k);
    }
    return total / sum(actual);
  }

  /**
   * The cells are multinomial and no figure changes when all are scaled, so its variance is the sum
   * over rows of the squared slope for the row's cell. A cell acts through three margins.
   */
  private Estimate byDeltaMethod(ToDoubleFunction<DecisionMetrics> figure) {
    double value = figure.applyAsDouble(this);
    if (Double.isNaN(value) || sum(actual) < 2) {
      return Estimate.alone(value);
    }
    double[] byRight = slopes(right, figure);
    double[] byActual = slopes(actual, figure);
    double[] byPredicted = slopes(predicted, figure);
    double variance = 0;
    for (int i = 0; i < actual.length; i++) {
      for (int j = 0; j < confusion.classes().size(); j++) {
        double slope = byActual[i] + byPredicted[j] + (i == j ? byRight[i] : 0);
        variance += confusion.count(i, j) * slope * slope;
      }
    }
    return Estimate.normal(value, Math.sqrt(variance));
  }

  private double[] slopes(double[] margin, ToDoubleFunction<DecisionMetrics> figure) {
    double[] slopes = new double[margin.length];
    for (int k = 0; k < margin.length; k++) {
      double count = margin[k];
      if (count > 0) {
        double step = count * RELATIVE_STEP;
        margin[k] = count + step;
        double above = figure.applyAsDouble(this);
        margin[k] = count - step;
        slopes[k] = (above - figure.applyAsDouble(this)) / (2 * step);
        margin[k] = count;
      }
    }
    return slopes;
  }

  private static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int k = 0; k < a.length; k++) {
      sum += a[k] * b[k];
    }
    return sum;
  }
}
