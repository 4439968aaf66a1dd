package mlx.metric;

import java.io.Serializable;

/** An operating point: the counts when scores at or above the threshold are called positive. */
public record OperatingPoint(double threshold, double tp, double fp, double fn, double tn)
    implements Serializable {
  /** The counts, to the nearest row, that the same rates would give among so many rows. */
  public OperatingPoint scaledTo(long rows) {
    double factor = rows / (tp + fp + fn + tn);
    return new OperatingPoint(
        threshold,
        Math.rint(tp * factor),
        Math.rint(fp * factor),
        Math.rint(fn * factor),
        Math.rint(tn * factor));
  }

  /** A rate at this point; NaN where it is undefined. */
  public double get(Measure measure) {
    return measure.at(this);
  }
}
