package mlx.metric;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/** What a curve can say of an operating point. Its name is its column's. */
public enum Measure {
  THRESHOLD,
  TPR,
  FPR,
  PRECISION,
  RECALL,
  SPECIFICITY,
  F1,
  ACCURACY,
  MCC,
  /** Youden's J, which is tpr less fpr. */
  YOUDEN,
  /** The share of all rows that are called positive. */
  SHARE,
  /** The share of the positives that those rows hold. */
  GAIN,
  LIFT,
  TP,
  FP,
  FN,
  TN;

  /** The measure that a user means; an unknown name is a usage error. */
  public static Measure named(String name) {
    List<String> known = Stream.of(values()).map(Measure::toString).toList();
    int index = known.indexOf(name.toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw MlxException.usage(
          "a curve has no column '" + name + "'", Words.didYouMean(name, known));
    }
    return values()[index];
  }

  /** The value at a point; NaN where it is undefined. */
  public double at(OperatingPoint point) {
    double tp = point.tp();
    double fp = point.fp();
    double fn = point.fn();
    double tn = point.tn();
    return switch (this) {
      case THRESHOLD -> point.threshold();
      case TPR, RECALL, GAIN -> tp / (tp + fn);
      case FPR -> fp / (fp + tn);
      case PRECISION -> tp / (tp + fp);
      case SPECIFICITY -> tn / (fp + tn);
      case F1 -> 2 * tp / (2 * tp + fp + fn);
      case ACCURACY -> (tp + tn) / (tp + fp + fn + tn);
      case MCC -> (tp * tn - fp * fn) / Math.sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn));
      case YOUDEN -> TPR.at(point) - FPR.at(point);
      case SHARE -> (tp + fp) / (tp + fp + fn + tn);
      case LIFT -> GAIN.at(point) / SHARE.at(point);
      case TP -> tp;
      case FP -> fp;
      case FN -> fn;
      case TN -> tn;
    };
  }

  public boolean higherIsBetter() {
    return this != FPR && this != FP && this != FN && this != SHARE;
  }

  /** Whether it counts rows, and is therefore a whole number unless they have weights. */
  public boolean isCount() {
    return this == TP || this == FP || this == FN || this == TN;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
