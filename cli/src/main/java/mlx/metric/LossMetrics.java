package mlx.metric;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import mlx.metric.MetricFormula.MetricInputs;
import mlx.metric.MetricFormula.RowTerm;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Moments;

/** The metrics that follow from the mean of a loss for each row. */
public final class LossMetrics {
  /** Probabilities are kept this far from 0 and 1, as in scikit-learn, to keep log loss finite. */
  private static final double EPSILON = Math.ulp(1.0);

  private static final double UNDEFINED = Double.POSITIVE_INFINITY;

  /** The loss of estimating a number. */
  private interface NumberLoss {
    double of(double actual, double estimate, MetricSettings settings);

    default RowTerm ofModel() {
      return (context, block, row) ->
          of(block.actual()[row], block.scores()[row], context.settings());
    }

    default RowTerm ofBaseline() {
      return (context, block, row) -> of(block.actual()[row], context.centre(), context.settings());
    }
  }

  private static final NumberLoss ABSOLUTE =
      (actual, estimate, settings) -> Math.abs(actual - estimate);
  private static final NumberLoss SQUARED =
      (actual, estimate, settings) -> square(actual - estimate);
  private static final RowTerm SIZE = (context, block, row) -> Math.abs(block.actual()[row]);

  static final MetricFormula LOG_LOSS =
      loss(
          Metric.Basis.PROBABILITIES,
          List.of((context, block, row) -> logLoss(context.outcome(), block, row)),
          rows -> rows.meanLoss(0),
          rows -> entropy(rows.confusion()));

  static final MetricFormula BRIER =
      loss(
          Metric.Basis.PROBABILITIES,
          List.of((context, block, row) -> brier(context.outcome(), block, row)),
          rows -> rows.meanLoss(0).within(0, 1),
          rows -> rows.confusion().positiveShare() * (1 - rows.confusion().positiveShare()));

  static final MetricFormula RMSE = rootOfMean(ABSOLUTE);
  static final MetricFormula MAE = mean(ABSOLUTE);
  static final MetricFormula MAPE =
      mean(
          (actual, estimate, settings) ->
              actual == 0 ? UNDEFINED : Math.abs((actual - estimate) / actual));
  static final MetricFormula RMSLE =
      rootOfMean(
          (actual, estimate, settings) ->
              actual <= -1 || estimate <= -1
                  ? UNDEFINED
                  : Math.abs(Math.log1p(actual) - Math.log1p(estimate)));
  static final MetricFormula POISSON_DEVIANCE =
      mean((actual, estimate, settings) -> deviance(actual, estimate, 1));
  static final MetricFormula GAMMA_DEVIANCE =
      mean((actual, estimate, settings) -> deviance(actual, estimate, 2));
  static final MetricFormula TWEEDIE_DEVIANCE =
      mean((actual, estimate, settings) -> deviance(actual, estimate, settings.powerOrDefault()));
  static final MetricFormula PINBALL =
      mean(
          (actual, estimate, settings) ->
              (actual - estimate) * (settings.quantileOrMedian() - (actual < estimate ? 1 : 0)));

  static final MetricFormula WAPE =
      loss(
          Metric.Basis.ERRORS,
          List.of(
              ABSOLUTE.ofModel(), SIZE, product(ABSOLUTE.ofModel(), SIZE), ABSOLUTE.ofBaseline()),
          rows -> ratio(rows, rows.mean(1)),
          rows -> rows.mean(3) / rows.mean(1));

  static final MetricFormula R2 =
      new MetricFormula(
          Metric.Basis.ERRORS,
          true,
          List.of(
              SQUARED.ofModel(),
              SQUARED.ofBaseline(),
              product(SQUARED.ofModel(), SQUARED.ofBaseline()),
              (context, block, row) -> block.actual()[row] - context.centre()),
          LossMetrics::explained,
          rows -> rows.terms().get(3).variance(0) > 0 ? 0 : Double.NaN);

  static final MetricFormula COVERAGE =
      new MetricFormula(
          Metric.Basis.INTERVALS,
          true,
          List.of((context, block, row) -> covered(context.settings(), block, row)),
          rows ->
              Double.isFinite(rows.mean(0))
                  ? Estimate.share(rows.mean(0) * rows.size(), rows.size())
                  : Estimate.UNDEFINED,
          rows -> Double.NaN);

  private LossMetrics() {}

  /** How badly one row was predicted: its log loss, or its absolute error. */
  static double of(Outcome outcome, ScoreBlock block, int row) {
    return outcome.task() == Task.CLASSIFY
        ? logLoss(outcome, block, row)
        : Math.abs(block.actual()[row] - block.scores()[row]);
  }

  private static MetricFormula loss(
      Metric.Basis basis,
      List<RowTerm> terms,
      Function<MetricInputs, Estimate> estimate,
      ToDoubleFunction<MetricInputs> baseline) {
    return new MetricFormula(basis, false, terms, estimate, baseline);
  }

  private static MetricFormula mean(NumberLoss loss) {
    return loss(
        Metric.Basis.ERRORS,
        List.of(loss.ofModel(), loss.ofBaseline()),
        rows -> rows.meanLoss(0),
        rows -> rows.mean(1));
  }

  /** A root mean square is never below the plain mean, so neither is its lower bound. */
  private static MetricFormula rootOfMean(NumberLoss distance) {
    NumberLoss squared =
        (actual, estimate, settings) -> square(distance.of(actual, estimate, settings));
    return loss(
        Metric.Basis.ERRORS,
        List.of(squared.ofModel(), squared.ofBaseline(), distance.ofModel()),
        rows ->
            rows.meanLoss(0)
                .map(Math::sqrt)
                .within(rows.meanLoss(2).low(), Double.POSITIVE_INFINITY),
        rows -> Math.sqrt(rows.mean(1)));
  }

  private static RowTerm product(RowTerm one, RowTerm other) {
    return (context, block, row) -> one.of(context, block, row) * other.of(context, block, row);
  }

  private static double square(double value) {
    return value * value;
  }

  /** The unit deviance of the Tweedie distribution, which is Poisson's at 1 and the gamma at 2. */
  public static double deviance(double actual, double mean, double power) {
    if (mean <= 0 || actual < 0 || (actual == 0 && power >= 2)) {
      return UNDEFINED;
    }
    double half;
    if (power == 1) {
      half = (actual == 0 ? 0 : actual * Math.log(actual / mean)) - actual + mean;
    } else if (power == 2) {
      half = Math.log(mean / actual) + actual / mean - 1;
    } else {
      double scaled = Math.pow(mean, 1 - power);
      half =
          Math.pow(actual, 2 - power) / ((1 - power) * (2 - power))
              - actual * scaled / (1 - power)
              + mean * scaled / (2 - power);
    }
    return Math.max(0, 2 * half);
  }

  /** A quantile's interval is all that lies at or below it. */
  private static double covered(MetricSettings settings, ScoreBlock block, int row) {
    double[] bounds = block.bounds();
    double actual = block.actual()[row];
    if (bounds != null) {
      return bounds[2 * row] <= actual && actual <= bounds[2 * row + 1] ? 1 : 0;
    }
    return settings.quantile() == null ? UNDEFINED : actual <= block.scores()[row] ? 1 : 0;
  }

  private static double logLoss(Outcome outcome, ScoreBlock block, int row) {
    int actual = (int) block.actual()[row];
    double given =
        actual == ScoreBlock.OUTSIDE ? 0 : block.scores()[row * outcome.width() + actual];
    return -Math.log(Math.min(1 - EPSILON, Math.max(EPSILON, given)));
  }

  private static double brier(Outcome outcome, ScoreBlock block, int row) {
    int actual = (int) block.actual()[row];
    int positive = outcome.positiveIndex();
    return actual == ScoreBlock.OUTSIDE
        ? 1
        : square(block.scores()[2 * row + positive] - (actual == positive ? 1 : 0));
  }

  private static double entropy(Confusion confusion) {
    double entropy = 0;
    for (int k = 0; k < confusion.counts().length; k++) {
      double share = confusion.actual(k) / confusion.rows();
      entropy -= share == 0 ? 0 : share * Math.log(share);
    }
    return entropy;
  }

  private static Estimate explained(MetricInputs rows) {
    Estimate rest = ratio(rows, rows.terms().get(3).variance(0));
    return new Estimate(1 - rest.value(), 1 - rest.high(), 1 - rest.low());
  }

  /**
   * The ratio of the means of the first two terms, whose product is the third, by the delta method.
   *
   * @param divisor the second term's mean
   */
  private static Estimate ratio(MetricInputs rows, double divisor) {
    if (!(divisor > 0)) {
      return Estimate.UNDEFINED;
    }
    double ratio = rows.mean(0) / divisor;
    double residual =
        meanSquare(rows.terms().get(0))
            - 2 * ratio * rows.mean(2)
            + ratio * ratio * meanSquare(rows.terms().get(1));
    return Estimate.positive(
        ratio, Math.sqrt(Math.max(0, residual) / (rows.size() - 1)) / divisor, rows.size());
  }

  private static double meanSquare(Moments values) {
    return values.variance(0) + square(values.mean());
  }
}
