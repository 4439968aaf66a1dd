package mlx.metric;

import mlx.runtime.feature.Outcome;

/** The confusion counts and losses of a classifier. */
final class ClassTally extends MetricAccumulator {
  /** Probabilities are kept this far from 0 and 1, as in scikit-learn, to keep log loss finite. */
  private static final double EPSILON = Math.ulp(1.0);

  private final Outcome outcome;
  private final long[][] counts;
  private final Mean logLoss = new Mean();
  private final Mean brier = new Mean();

  ClassTally(Outcome outcome) {
    this.outcome = outcome;
    this.counts = new long[outcome.width() + 1][outcome.width()];
  }

  @Override
  void add(ScoreBlock batch) {
    int width = outcome.width();
    int positive = outcome.positiveIndex();
    double[] scores = batch.scores();
    for (int i = 0; i < batch.size(); i++) {
      int actual = (int) batch.actual()[i];
      boolean outside = actual == ScoreBlock.OUTSIDE;
      counts[outside ? width : actual][outcome.decide(scores, i * width)]++;
      double given = outside ? 0 : scores[i * width + actual];
      logLoss.add(-Math.log(Math.min(1 - EPSILON, Math.max(EPSILON, given))));
      if (positive >= 0) {
        double error = outside ? 1 : scores[i * width + positive] - (actual == positive ? 1 : 0);
        brier.add(error * error);
      }
    }
  }

  @Override
  MetricAccumulator merge(MetricAccumulator tally) {
    ClassTally other = (ClassTally) tally;
    for (int actual = 0; actual < counts.length; actual++) {
      for (int predicted = 0; predicted < counts[actual].length; predicted++) {
        counts[actual][predicted] += other.counts[actual][predicted];
      }
    }
    logLoss.add(other.logLoss);
    brier.add(other.brier);
    return this;
  }

  Confusion confusion() {
    return new Confusion(outcome.classes(), outcome.positiveIndex(), counts);
  }

  @Override
  Estimate estimate(Metric metric) {
    return switch (metric) {
      case LOG_LOSS -> logLoss.estimate().within(0, Double.POSITIVE_INFINITY);
      case BRIER -> brier.estimate().within(0, 1);
      default -> DecisionMetrics.estimate(metric, confusion());
    };
  }

  @Override
  double baseline(Metric metric) {
    Confusion confusion = confusion();
    return switch (metric) {
      case AUC -> positiveShare(confusion) > 0 && positiveShare(confusion) < 1 ? 0.5 : Double.NaN;
      case AVERAGE_PRECISION ->
          positiveShare(confusion) > 0 ? positiveShare(confusion) : Double.NaN;
      case BRIER -> positiveShare(confusion) * (1 - positiveShare(confusion));
      case LOG_LOSS -> entropy(confusion);
      default -> DecisionMetrics.estimate(metric, confusion.ofCommonestGuess()).value();
    };
  }

  private double positiveShare(Confusion confusion) {
    int positive = outcome.positiveIndex();
    return (double) confusion.actual(positive) / (confusion.rows() - confusion.outside());
  }

  private double entropy(Confusion confusion) {
    double rows = (double) confusion.rows();
    double entropy = 0;
    for (int k = 0; k < counts.length; k++) {
      double share = confusion.actual(k) / rows;
      entropy -= share == 0 ? 0 : share * Math.log(share);
    }
    return entropy;
  }
}
