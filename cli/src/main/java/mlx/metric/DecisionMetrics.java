package mlx.metric;

import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The metrics that follow from a confusion table, with their intervals. */
final class DecisionMetrics {
  /** For central differences, as a share of the count that is varied. */
  private static final double RELATIVE_STEP = 1e-5;

  static final MetricFormula ACCURACY =
      ofTable(table -> Estimate.share(sum(table.right), sum(table.actual)));
  static final MetricFormula PRECISION = ofPoint(true, at -> share(at.tp(), at.fp()));
  static final MetricFormula RECALL = ofPoint(true, at -> share(at.tp(), at.fn()));
  static final MetricFormula SPECIFICITY = ofPoint(true, at -> share(at.tn(), at.fp()));
  static final MetricFormula FPR = ofPoint(false, at -> share(at.fp(), at.tn()));
  static final MetricFormula FLAGGED =
      ofPoint(false, at -> share(at.tp() + at.fp(), at.fn() + at.tn()));
  static final MetricFormula BALANCED_ACCURACY = smooth(DecisionMetrics::meanRecall, 0);
  static final MetricFormula F1 = ofPoint(true, DecisionMetrics::positiveF1);
  static final MetricFormula MCC = smooth(DecisionMetrics::correlation, -1);
  static final MetricFormula MACRO_F1 = smooth(DecisionMetrics::macroF1, 0);
  static final MetricFormula WEIGHTED_F1 = smooth(table -> table.weighted(table::f1), 0);
  static final MetricFormula WEIGHTED_PRECISION = smooth(DecisionMetrics::weightedPrecision, 0);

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
        double count = confusion.count(i, j);
        actual[i] += count;
        predicted[j] += count;
        right[i] += i == j ? count : 0;
      }
    }
  }

  private static MetricFormula ofTable(Function<DecisionMetrics, Estimate> estimate) {
    return MetricFormula.ofDecisions(
        true, confusion -> estimate.apply(new DecisionMetrics(confusion)));
  }

  private static MetricFormula ofPoint(
      boolean higherIsBetter, Function<OperatingPoint, Estimate> estimate) {
    return MetricFormula.ofDecisions(
        higherIsBetter, confusion -> estimate.apply(confusion.point(Double.NaN)));
  }

  /** A smooth function of the table's margins, which runs from {@code least} to 1. */
  private static MetricFormula smooth(ToDoubleFunction<DecisionMetrics> value, double least) {
    return ofTable(table -> table.byDeltaMethod(value).within(least, 1));
  }

  private static Estimate share(double hits, double misses) {
    return Estimate.share(hits, hits + misses);
  }

  /** F1 = 2J / (1 + J) rises with J = tp / (tp + fp + fn), a share with a Wilson interval. */
  private static Estimate positiveF1(OperatingPoint at) {
    Estimate f1 = share(at.tp(), at.fp() + at.fn()).map(j -> 2 * j / (1 + j));
    return new Estimate(Measure.F1.at(at), f1.low(), f1.high());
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

  /** The plain mean over the classes that occur. */
  private double meanRecall() {
    return IntStream.range(0, actual.length)
        .filter(k -> actual[k] > 0)
        .mapToDouble(k -> right[k] / actual[k])
        .average()
        .orElse(Double.NaN);
  }

  private double weightedPrecision() {
    return weighted(k -> predicted[k] == 0 ? 0 : right[k] / predicted[k]);
  }

  private double f1(int k) {
    return 2 * right[k] / (actual[k] + predicted[k]);
  }

  private double weighted(IntToDoubleFunction metric) {
    double total = 0;
    for (int k = 0; k < actual.length; k++) {
      total += actual[k] == 0 ? 0 : actual[k] * metric.applyAsDouble(k);
    }
    return total / sum(actual);
  }

  /**
   * The cells are multinomial and no metric changes when all are scaled, so its variance is the sum
   * over rows of the squared slope for the row's cell. A cell acts through three margins.
   */
  private Estimate byDeltaMethod(ToDoubleFunction<DecisionMetrics> metric) {
    double value = metric.applyAsDouble(this);
    if (Double.isNaN(value) || sum(actual) < 2) {
      return Estimate.alone(value);
    }
    double[] byRight = slopes(right, metric);
    double[] byActual = slopes(actual, metric);
    double[] byPredicted = slopes(predicted, metric);
    double variance = 0;
    for (int i = 0; i < actual.length; i++) {
      for (int j = 0; j < confusion.classes().size(); j++) {
        double slope = byActual[i] + byPredicted[j] + (i == j ? byRight[i] : 0);
        variance += confusion.count(i, j) * slope * slope;
      }
    }
    return Estimate.normal(value, Math.sqrt(variance));
  }

  private double[] slopes(double[] margin, ToDoubleFunction<DecisionMetrics> metric) {
    double[] slopes = new double[margin.length];
    for (int k = 0; k < margin.length; k++) {
      double count = margin[k];
      if (count > 0) {
        double step = count * RELATIVE_STEP;
        margin[k] = count + step;
        double above = metric.applyAsDouble(this);
        margin[k] = count - step;
        slopes[k] = (above - metric.applyAsDouble(this)) / (2 * step);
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
