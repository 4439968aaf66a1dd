package mlx.metric;

import java.io.Serializable;

/** An operating point: the counts when scores at or above the threshold are called positive. */
public record OperatingPoint(double threshold, double tp, double fp, double fn, double tn)
    implements Serializable {
  /** A rate at this point; NaN where it is undefined. */
  public double get(Measure measure) {
    return measure.at(this);
  }
}
