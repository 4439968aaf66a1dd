package mlx.metric;

import java.io.Serializable;
import java.util.List;

/** The exact areas under the ROC and precision-recall curves, as sums over segments. */
final class Areas implements Serializable {
  private final ClassTotals all;
  private final Sum pairs = new Sum();
  private final Sum positiveSquares = new Sum();
  private final Sum negativeSquares = new Sum();
  private final Sum precisions = new Sum();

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
      whole.pairs.add(part.pairs);
      whole.positiveSquares.add(part.positiveSquares);
      whole.negativeSquares.add(part.negativeSquares);
      whole.precisions.add(part.precisions);
    }
    return whole;
  }

  Estimate estimate(Metric metric) {
    if (all.hits() == 0 || all.misses() == 0) {
      return Estimate.UNDEFINED;
    }
    return metric == Metric.AUC ? auc() : averagePrecision();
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
