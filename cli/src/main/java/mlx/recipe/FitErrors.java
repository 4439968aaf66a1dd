package mlx.recipe;

import mlx.runtime.common.MlxException;
import mlx.stats.Moments;

/** The errors that the fitting of steps shares. */
public final class FitErrors {
  private FitErrors() {}

  public static MlxException noValues(String column) {
    return MlxException.badData(
        "column '" + column + "': no values to learn from",
        "Fill it with a constant, or leave it out.");
  }

  public static MlxException infinite(String column) {
    return MlxException.badData(
        "column '" + column + "': holds an infinite or enormous value",
        "Remove it first, with recode --where or --set.");
  }

  /** The column's mean, which a step cannot do without. */
  public static double requireMean(Moments moments, String column) {
    if (moments.count() == 0) {
      throw noValues(column);
    } else if (!moments.isFinite()) {
      throw infinite(column);
    }
    return moments.mean();
  }
}
