package mlx.learn.linear;

import java.util.List;
import mlx.learn.data.Examples;
import mlx.learn.data.TrainingSet;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.LinearScorer;
import mlx.stats.Moments;

/** A linear model's importances: the standard deviation of what each term adds to its sums. */
final class LinearImportance {
  private static final int SAMPLE = 20_000;

  private LinearImportance() {}

  /** An interaction counts towards each of its features. */
  static double[] of(LinearScorer scorer, TrainingSet data) {
    List<Feature> features = data.features();
    int[] slots = Feature.slots(features);
    int[] starts = scorer.design().starts(features);
    int stride = starts[starts.length - 1] + 1;
    boolean onlyWords =
        features.stream().allMatch(feature -> feature.kind() == Feature.Kind.SPARSE);
    List<Examples> sample = onlyWords ? List.of() : data.sample(SAMPLE);
    double[] importance = new double[slots[features.size()]];
    for (int t = 0; t < scorer.design().terms().size(); t++) {
      Design.Term term = scorer.design().terms().get(t);
      int first = term.factors().get(0).feature();
      for (int offset = starts[t];
          offset < scorer.weights().length && starts[t] < starts[t + 1];
          offset += stride) {
        if (features.get(first).kind() == Feature.Kind.SPARSE) {
          for (int word = 0; word < features.get(first).size(); word++) {
            importance[slots[first] + word] +=
                Math.abs(scorer.weights()[offset + word])
                    * data.moments().wordDeviation(first, word);
          }
        } else {
          double deviation = deviation(term, features, sample, scorer.weights(), offset);
          term.factors().forEach(factor -> importance[slots[factor.feature()]] += deviation);
        }
      }
    }
    return importance;
  }

  private static double deviation(
      Design.Term term,
      List<Feature> features,
      List<Examples> sample,
      double[] weights,
      int offset) {
    Moments added = new Moments();
    DesignMatrix expansion = new DesignMatrix(new Design(List.of(term)), features);
    for (Examples block : sample) {
      SparseMatrix matrix = expansion.of(block.features());
      for (int r = 0; r < block.size(); r++) {
        added.add(matrix.dot(r, weights, offset), block.weights()[r]);
      }
    }
    return Math.sqrt(added.variance());
  }
}
