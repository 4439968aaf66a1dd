package mlx.metric;

import mlx.runtime.column.Field;

/**
 * Two models' figures on the same rows, with a paired interval for their difference.
 *
 * <p>The interval is a delete-a-group jackknife: the rows are dealt into folds, and the difference
 * is worked out again without each fold. That serves every metric alike, and for a mean of per-row
 * losses with one row in each fold it is exactly the paired t interval.
 *
 * @param difference the candidate's figure less the current model's
 */
public record Comparison(
    Metric metric, long rows, double candidate, double current, Estimate difference) {

  /**
   * The expression to group both models' rows by. The number of folds is prime, so that a held-out
   * part such as every fourth row still fills them all.
   */
  public static final String FOLDS = "pmod(" + Field.ROW + ", 97)";

  /** Compares the same rows, each read in {@link #FOLDS}. */
  public static Comparison of(Metric metric, ScoredRows candidate, ScoredRows current) {
    double[] first = candidate.leavingEachOut(metric);
    double[] second = current.leavingEachOut(metric);
    int folds = first.length - 1;
    double difference = first[folds] - second[folds];
    Mean shifts = new Mean();
    for (int fold = 0; fold < folds; fold++) {
      shifts.add(first[fold] - second[fold] - difference);
    }
    double error = (folds - 1) * Math.sqrt(shifts.variance() / folds);
    return new Comparison(
        metric,
        candidate.count(),
        first[folds],
        second[folds],
        Estimate.student(difference, error, folds));
  }

  /** How much better the candidate is, so that more is better whatever the metric. */
  public Estimate improvement() {
    return metric.higherIsBetter()
        ? difference
        : new Estimate(0 - difference.value(), 0 - difference.high(), 0 - difference.low());
  }
}
