package mlx.metric;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import mlx.metric.MetricFormula.MetricInputs;
import mlx.metric.MetricFormula.RowTerm;
import mlx.runtime.feature.Outcome;
import mlx.stats.Moments;

/** The metrics that follow from the mean of a loss for each row. */
final class LossMetrics {
  /** Probabilities are kept this far from 0 and 1, as in scikit-learn, to keep log loss finite. */
  private static final double EPSILON = Math.ulp(1.0);

  private static final double UNBOUNDED = Double.POSITIVE_INFINITY;
  private static final RowTerm ERROR =
      (outcome, block, row, centre) -> block.scores()[row] - block.actual()[row];
  private static final RowTerm DEVIATION =
      (outcome, block, row, centre) -> block.actual()[row] - centre;
  private static final RowTerm SQUARED_ERROR = changed(ERROR, error -> error * error);
  private static final RowTerm SQUARED_DEVIATION = changed(DEVIATION, away -> away * away);

  static final MetricFormula LOG_LOSS =
      loss(
          Metric.Basis.PROBABILITIES,
          List.of((outcome, block, row, centre) -> logLoss(outcome, block, row)),
          rows -> rows.mean(0).within(0, UNBOUNDED),
          rows -> entropy(rows.confusion()));

  static final MetricFormula BRIER =
      loss(
          Metric.Basis.PROBABILITIES,
          List.of((outcome, block, row, centre) -> brier(outcome, block, row)),
          rows -> rows.mean(0).within(0, 1),
          rows -> rows.confusion().positiveShare() * (1 - rows.confusion().positiveShare()));

  static final MetricFormula RMSE =
      loss(
          Metric.Basis.ERRORS,
          List.of(SQUARED_ERROR, SQUARED_DEVIATION),
          rows -> rows.mean(0).within(0, UNBOUNDED).map(Math::sqrt),
          rows -> Math.sqrt(rows.mean(1).value()));

  static final MetricFormula MAE =
      loss(
          Metric.Basis.ERRORS,
          List.of(changed(ERROR, Math::abs), changed(DEVIATION, Math::abs)),
          rows -> rows.mean(0).within(0, UNBOUNDED),
          rows -> rows.mean(1).value());

  static final MetricFormula R2 =
      new MetricFormula(
          Metric.Basis.ERRORS,
          true,
          List.of(
              DEVIATION,
              SQUARED_ERROR,
              SQUARED_DEVIATION,
              (outcome, block, row, centre) ->
                  SQUARED_ERROR.of(outcome, block, row, centre)
                      * SQUARED_DEVIATION.of(outcome, block, row, centre)),
          LossMetrics::explained,
          rows -> rows.terms().get(0).variance(0) > 0 ? 0 : Double.NaN);

  private LossMetrics() {}

  private static MetricFormula loss(
      Metric.Basis basis,
      List<RowTerm> terms,
      Function<MetricInputs, Estimate> estimate,
      ToDoubleFunction<MetricInputs> baseline) {
    return new MetricFormula(basis, false, terms, estimate, baseline);
  }

  private static RowTerm changed(RowTerm term, DoubleUnaryOperator change) {
    return (outcome, block, row, centre) ->
        change.applyAsDouble(term.of(outcome, block, row, centre));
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
    double error =
        actual == ScoreBlock.OUTSIDE
            ? 1
            : block.scores()[2 * row + positive] - (actual == positive ? 1 : 0);
    return error * error;
  }

  private static double entropy(Confusion confusion) {
    double rows = (double) confusion.rows();
    double entropy = 0;
    for (int k = 0; k < confusion.counts().length; k++) {
      double share = confusion.actual(k) / rows;
      entropy -= share == 0 ? 0 : share * Math.log(share);
    }
    return entropy;
  }

  /** R squared is one less a ratio of two means, whose standard error is the delta method's. */
  private static Estimate explained(MetricInputs rows) {
    long count = rows.terms().get(0).count();
    double spread = rows.terms().get(0).variance(0);
    if (!(spread > 0)) {
      return Estimate.UNDEFINED;
    }
    double ratio = rows.mean(1).value() / spread;
    double residual =
        meanSquare(rows.terms().get(1))
            - 2 * ratio * rows.mean(3).value()
            + ratio * ratio * meanSquare(rows.terms().get(2));
    double error = Math.sqrt(Math.max(0, residual) / (count - 1)) / spread;
    return Estimate.student(1 - ratio, error, count).within(-UNBOUNDED, 1);
  }

  private static double meanSquare(Moments values) {
    return values.variance(0) + values.mean() * values.mean();
  }
}
