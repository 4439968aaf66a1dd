package mlx.metric;

import java.util.List;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.Reporter;
import mlx.stats.GroupedTable;
import mlx.stats.Moments;
import mlx.table.Table;
import org.apache.spark.sql.types.DataTypes;

/**
 * Two models' metrics on the same rows, with a paired interval for their difference.
 *
 * <p>The interval is a delete-a-group jackknife: the rows are dealt into folds, and the difference
 * is worked out again without each fold. That serves every metric alike, and for a mean of per-row
 * losses with one row in each fold it is exactly the paired t interval.
 *
 * @param difference the candidate's metric less the current model's
 */
public record Comparison(
    Metric metric, long rows, double candidate, double current, Estimate difference) {

  /** It is prime, so that a held-out part such as every fourth row still fills every fold. */
  private static final int FOLDS = 97;

  /** The table, grouped into the folds of the jackknife. */
  public static GroupedTable inFolds(Table table) {
    return new GroupedTable(
        table,
        List.of(Field.ROW),
        DataTypes.LongType,
        in ->
            in.column(0)
                .map(ColumnType.INTEGER, Reporter.NONE, row -> Math.floorMod((Long) row, FOLDS)));
  }

  /** Compares the same rows, each read {@link #inFolds}. */
  public static Comparison of(Metric metric, ScoredRows candidate, ScoredRows current) {
    double[] first = candidate.leavingEachOut(metric);
    double[] second = current.leavingEachOut(metric);
    int folds = first.length - 1;
    double difference = first[folds] - second[folds];
    Moments shifts = new Moments();
    for (int fold = 0; fold < folds; fold++) {
      shifts.add(first[fold] - second[fold] - difference);
    }
    double error = (folds - 1) * Math.sqrt(shifts.variance(1) / folds);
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
