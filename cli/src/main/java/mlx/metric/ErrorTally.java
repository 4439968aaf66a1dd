package mlx.metric;

/** The errors of a regression, beside those of always guessing the mean. */
final class ErrorTally extends MetricAccumulator {
  private final double centre;
  private final Mean squared = new Mean();
  private final Mean absolute = new Mean();
  private final Mean deviation = new Mean();
  private final Mean baselineSquared = new Mean();
  private final Mean baselineAbsolute = new Mean();
  private final Mean product = new Mean();
  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;

  ErrorTally(double centre) {
    this.centre = centre;
  }

  @Override
  void add(ScoreBlock batch) {
    for (int i = 0; i < batch.size(); i++) {
      double actual = batch.actual()[i];
      double error = batch.scores()[i] - actual;
      double away = actual - centre;
      squared.add(error * error);
      absolute.add(Math.abs(error));
      deviation.add(away);
      baselineSquared.add(away * away);
      baselineAbsolute.add(Math.abs(away));
      product.add(error * error * away * away);
      least = Math.min(least, actual);
      most = Math.max(most, actual);
    }
  }

  @Override
  MetricAccumulator merge(MetricAccumulator tally) {
    ErrorTally other = (ErrorTally) tally;
    squared.add(other.squared);
    absolute.add(other.absolute);
    deviation.add(other.deviation);
    baselineSquared.add(other.baselineSquared);
    baselineAbsolute.add(other.baselineAbsolute);
    product.add(other.product);
    least = Math.min(least, other.least);
    most = Math.max(most, other.most);
    return this;
  }

  @Override
  Estimate estimate(Metric metric) {
    return switch (metric) {
      case RMSE -> root(squared.estimate().within(0, Double.POSITIVE_INFINITY));
      case MAE -> absolute.estimate().within(0, Double.POSITIVE_INFINITY);
      case R2 -> explained();
      default -> Estimate.UNDEFINED;
    };
  }

  @Override
  double baseline(Metric metric) {
    return switch (metric) {
      case RMSE -> Math.sqrt(baselineSquared.value());
      case MAE -> baselineAbsolute.value();
      default -> least < most ? 0 : Double.NaN;
    };
  }

  private static Estimate root(Estimate of) {
    return new Estimate(Math.sqrt(of.value()), Math.sqrt(of.low()), Math.sqrt(of.high()));
  }

  /** R squared is one less a ratio of two means, whose standard error is the delta method's. */
  private Estimate explained() {
    // Rounding in the mean leaves a constant target with a variance that is tiny but not zero.
    if (least >= most) {
      return Estimate.UNDEFINED;
    }
    long rows = squared.count();
    double spread = baselineSquared.value() - deviation.value() * deviation.value();
    double ratio = squared.value() / spread;
    double residual =
        squared.meanSquare()
            - 2 * ratio * product.value()
            + ratio * ratio * baselineSquared.meanSquare();
    double error = Math.sqrt(Math.max(0, residual) / (rows - 1)) / spread;
    return Estimate.student(1 - ratio, error, rows).within(Double.NEGATIVE_INFINITY, 1);
  }
}
