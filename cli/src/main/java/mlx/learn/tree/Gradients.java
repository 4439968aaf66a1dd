package mlx.learn.tree;

import java.util.Arrays;

/** Each row's first and second derivatives, for the losses that mlx does not leave to XGBoost. */
record Gradients(float[] first, float[] second) {
  /** In robust deviations of the target. It keeps 95% of the efficiency where errors are normal. */
  private static final float HUBER_DELTA = 1.345f;

  /** As a share of a typical error; with it, a step near the quantile is about Newton's. */
  private static final double KINK = 0.3;

  /**
   * Those of the squared error at zero. A leaf then holds its rows' mean label, or their share of
   * each class, and the splits are those of the variance or the Gini index.
   */
  static Gradients ofIndependentTrees(float[] labels, float[] weights, int outputs) {
    float[] first = new float[labels.length * outputs];
    float[] second = new float[first.length];
    for (int i = 0; i < first.length; i++) {
      float label = labels[i / outputs];
      second[i] = weights[i / outputs];
      first[i] = -second[i] * (outputs == 1 ? label : label == i % outputs ? 1 : 0);
    }
    return new Gradients(first, second);
  }

  /**
   * Huber's loss, as reweighted least squares. XGBoost's smooth form has almost no curvature far
   * out, so it would give a distant group of rows no leaf.
   */
  static Gradients ofHuber(float[] errors, float[] weights) {
    Gradients rows = new Gradients(new float[errors.length], new float[errors.length]);
    for (int r = 0; r < errors.length; r++) {
      rows.second[r] = weights[r] * Math.min(1, HUBER_DELTA / Math.abs(errors[r]));
      rows.first[r] = rows.second[r] * errors[r];
    }
    return rows;
  }

  /**
   * The pinball loss has its exact slope, so the trees settle on the true quantile, and a curvature
   * that only sizes the steps. XGBoost smooths the slope on one scale for all rows, which put the
   * median of a skewed, narrow group a quarter too high.
   */
  static Gradients ofQuantile(float[] errors, float[] weights, double quantile) {
    double total = 0;
    double roots = 0;
    for (int r = 0; r < errors.length; r++) {
      total += weights[r];
      roots += weights[r] * Math.sqrt(Math.abs(errors[r]));
    }
    double kink = Math.max(1e-9, KINK * Math.pow(roots / total, 2));
    double[] curvatures = new double[errors.length];
    Arrays.setAll(
        curvatures,
        r -> weights[r] * (errors[r] > 0 ? 1 - quantile : quantile) / (Math.abs(errors[r]) + kink));
    // A row then counts 1 on average, as --min-leaf expects.
    double factor = total / Arrays.stream(curvatures).sum();
    Gradients rows = new Gradients(new float[errors.length], new float[errors.length]);
    for (int r = 0; r < errors.length; r++) {
      rows.first[r] =
          (float)
              (factor
                  * weights[r]
                  * (errors[r] > 0 ? 1 - quantile : errors[r] < 0 ? -quantile : 0));
      rows.second[r] = (float) (factor * curvatures[r]);
    }
    return rows;
  }
}
