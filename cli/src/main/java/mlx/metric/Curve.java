package mlx.metric;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The curves that {@code roc} draws. All but calibration are views of the operating points. */
public enum Curve {
  ROC(Measure.FPR, Measure.TPR),
  PR(Measure.RECALL, Measure.PRECISION),
  GAIN(Measure.SHARE, Measure.GAIN),
  LIFT(Measure.SHARE, Measure.LIFT),
  /** Made of {@link Band}s, so its measures are not used. */
  CALIBRATION(Measure.THRESHOLD, Measure.PRECISION);

  private final Measure across;
  private final Measure up;

  Curve(Measure across, Measure up) {
    this.across = across;
    this.up = up;
  }

  /** The horizontal axis. */
  public Measure across() {
    return across;
  }

  /** The vertical axis. */
  public Measure up() {
    return up;
  }

  /** Whether the curve starts where no row is called positive; precision is undefined there. */
  public boolean hasOrigin() {
    return this == ROC || this == GAIN;
  }

  /** The columns of its table: the threshold, the axes, and then what every curve has. */
  public List<Measure> columns() {
    Stream<Measure> own =
        this == GAIN || this == LIFT
            ? Stream.of(Measure.THRESHOLD, across, Measure.GAIN, Measure.LIFT)
            : Stream.of(Measure.THRESHOLD, across, up);
    Stream<Measure> common =
        Stream.of(
            Measure.TPR,
            Measure.FPR,
            Measure.PRECISION,
            Measure.RECALL,
            Measure.TP,
            Measure.FP,
            Measure.FN,
            Measure.TN);
    return Stream.concat(own, common).distinct().toList();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
