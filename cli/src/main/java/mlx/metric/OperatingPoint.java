package mlx.metric;

import java.io.Serializable;

/** An operating point: the counts when scores at or above the threshold are called positive. */
public record OperatingPoint(double threshold, double tp, double fp, double fn, double tn)
    implements Serializable {
  /** The counts that the same rates would give among so many rows. */
  public OperatingPoint scaledTo(double rows) {
    double factor = rows / (tp + fp + fn + tn);
    return new OperatingPoint(threshold, tp * factor, fp * factor, fn * factor, tn * factor);
  }

  /** The same with whole counts. */
  public OperatingPoint rounded() {
    return new OperatingPoint(
        threshold, Math.rint(tp), Math.rint(fp), Math.rint(fn), Math.rint(tn));
  }

  /** A rate at this point; NaN where it is undefined. */
  public double get(Measure measure) {
    return measure.at(this);
  }
}
