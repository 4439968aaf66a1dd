package mlx.metric;

import java.io.Serializable;
import java.util.List;
import mlx.stats.ExactSum;

/** The exact areas under the ROC and precision-recall curves, as sums over segments. */
final class Areas implements Serializable {
  /** Of no rows, or of rows that have no scores to order them. */
  static final Areas NONE = new Areas(ClassTotals.NONE);

  static final MetricFormula ROC =
      MetricFormula.ofOrder(Areas::auc, share -> share > 0 && share < 1 ? 0.5 : Double.NaN);
  static final MetricFormula PRECISION_RECALL =
      MetricFormula.ofOrder(Areas::averagePrecision, share -> share > 0 ? share : Double.NaN);

  private final ClassTotals all;
  private final ExactSum pairs = new ExactSum();
  private final ExactSum positiveSquares = new ExactSum();
  private final ExactSum negativeSquares = new ExactSum();
  private final ExactSum precisions = new ExactSum();

  private Areas(ClassTotals all) {
    this.all = all;
  }

  static Areas of(Segment segment) {
    Areas areas = new Areas(segment.all());
    TiedScores run = segment.run();
    double negatives = segment.all().misses();
    double tp = segment.above().hits();
    double fp = segment.above().misses();
    for (int i = 0; i < run.size(); i++) {
      double hits = run.hits()[i];
      double misses = run.rows()[i] - hits;
      // DeLong's placements: the rows of the other class that a row outranks, ties counting half.
      double ofPositive = negatives - fp - misses / 2;
      double ofNegative = tp + hits / 2;
      tp += hits;
      fp += misses;
      areas.pairs.add(hits * ofPositive);
      areas.positiveSquares.add(hits * ofPositive * ofPositive);
      areas.negativeSquares.add(misses * ofNegative * ofNegative);
      areas.precisions.add(hits * tp / (tp + fp));
    }
    return areas;
  }

  /** The areas of a whole ranking, from those of its segments. */
  static Areas merge(List<Areas> parts) {
    Areas whole = new Areas(parts.isEmpty() ? ClassTotals.NONE : parts.get(0).all);
    for (Areas part : parts) {
      whole.pairs.addAll(part.pairs);
      whole.positiveSquares.addAll(part.positiveSquares);
      whole.negativeSquares.addAll(part.negativeSquares);
      whole.precisions.addAll(part.precisions);
    }
    return whole;
  }

  boolean hasBothClasses() {
    return all.hits() > 0 && all.misses() > 0;
  }

  private Estimate auc() {
    double positives = all.hits();
    double negatives = all.misses();
    double auc = pairs.value() / (positives * negatives);
    if (positives < 2 || negatives < 2) {
      return Estimate.alone(auc);
    }
    double variance =
        (positiveSquares.value() / (positives * negatives * negatives) - auc * auc)
                / (positives - 1)
            + (negativeSquares.value() / (negatives * positives * positives) - auc * auc)
                / (negatives - 1);
    return Estimate.normal(auc, Math.sqrt(Math.max(0, variance))).within(0, 1);
  }

  /** The logit interval of Boyd, Eng and Page, or Wilson's at 1, where the logit is infinite. */
  private Estimate averagePrecision() {
    double area = precisions.value() / all.hits();
    if (area >= 1) {
      return Estimate.share(all.hits(), all.hits());
    }
    Estimate logit =
        Estimate.normal(Math.log(area / (1 - area)), 1 / Math.sqrt(all.hits() * area * (1 - area)));
    return new Estimate(area, 1 / (1 + Math.exp(-logit.low())), 1 / (1 + Math.exp(-logit.high())));
  }
}
