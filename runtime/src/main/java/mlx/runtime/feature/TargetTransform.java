package mlx.runtime.feature;

import java.util.Locale;

/** The scale on which a regression is fitted, and from which its predictions are brought back. */
public enum TargetTransform {
  NONE,
  LOG,
  LOG1P;

  public double apply(double value) {
    return switch (this) {
      case NONE -> value;
      case LOG -> Math.log(value);
      case LOG1P -> Math.log1p(value);
    };
  }

  /** Brings estimates back to the target's own scale, in place. */
  public double[] undo(double[] estimates) {
    for (int r = 0; this != NONE && r < estimates.length; r++) {
      estimates[r] = this == LOG ? Math.exp(estimates[r]) : Math.expm1(estimates[r]);
    }
    return estimates;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
