package mlx.learn.linear;

import java.util.Arrays;
import mlx.learn.data.TrainingSet;
import mlx.runtime.feature.Design;

/** The standard errors of a fit with no penalty, as a GLM's are taken from its information. */
final class StandardErrors {
  private StandardErrors() {}

  /**
   * The errors on the features' own scale, where the intercept takes a part of each centre. They
   * are NaN for a redundant column, and infinite for an estimate that is not finite.
   *
   * @param freedom the cases less the coefficients
   */
  static double[] of(
      Newton.Optimum solution, LinearLoss loss, Design design, TrainingSet data, long freedom) {
    double dispersion =
        loss.hasDispersion()
            ? freedom > 0 ? solution.pearson() / freedom : Double.POSITIVE_INFINITY
            : 1 / (loss.totalWeight() * data.schema().weighting().unit());
    int[] starts = design.starts(data.features());
    double[] scales = new double[loss.columns()];
    double[] centres = new double[loss.columns()];
    for (int t = 0; t < design.terms().size(); t++) {
      Arrays.fill(scales, starts[t], starts[t + 1], design.terms().get(t).scale());
      Arrays.fill(centres, starts[t], starts[t + 1], design.terms().get(t).centre());
    }
    double[] errors = new double[loss.size()];
    Arrays.fill(errors, Double.NaN);
    for (int parameter : solution.estimable()) {
      int column = parameter % (loss.columns() + 1);
      double[] combination = new double[loss.size()];
      combination[parameter] = 1;
      for (int c = 0; loss.isIntercept(parameter) && c < loss.columns(); c++) {
        combination[parameter - column + c] = -centres[c] / scales[c];
      }
      double variance = solution.curvature().quadratic(combination);
      boolean finite = variance > 0 && !solution.runsAway(combination);
      double error = finite ? Math.sqrt(dispersion * variance) : Double.POSITIVE_INFINITY;
      errors[parameter] = loss.isIntercept(parameter) ? error : error / scales[column];
    }
    return errors;
  }
}
