package mlx.runtime.scorer;

import java.util.List;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;
import mlx.runtime.feature.Feature;

/**
 * A linear or logistic model.
 *
 * @param weights for each sum that the link needs: a weight for each of the design's columns, then
 *     the intercept
 * @param intercept whether an intercept was fitted; if not, it is 0
 * @param stdErrors for a fit with no penalty, those of the coefficients on the features' own scale,
 *     laid out as the weights, with NaN for a redundant column; otherwise empty
 * @param freedom the residual degrees of freedom of a regression, or 0 for a normal test
 */
public record LinearScorer(
    Design design, Link link, double[] weights, boolean intercept, double[] stdErrors, long freedom)
    implements Scorer {
  @Override
  public String objective() {
    return link.objective();
  }

  @Override
  public Compiled compile(List<Feature> features, int width) {
    design.check(features);
    int columns = design.width(features);
    int outputs = link.sums(width);
    Scorer.require(link.fits(width) && weights.length == (columns + 1L) * outputs, "weights");
    Scorer.require(stdErrors.length == 0 || stdErrors.length == weights.length, "standard errors");
    Scorer.requireFinite(weights, "weights");
    DesignMatrix expansion = new DesignMatrix(design, features);
    return batch -> {
      SparseMatrix matrix = expansion.of(batch);
      double[] sums = new double[batch.rows() * outputs];
      for (int r = 0; r < batch.rows(); r++) {
        for (int k = 0; k < outputs; k++) {
          int offset = k * (columns + 1);
          sums[r * outputs + k] = matrix.dot(r, weights, offset) + weights[offset + columns];
        }
      }
      return link.apply(sums, width);
    };
  }
}
