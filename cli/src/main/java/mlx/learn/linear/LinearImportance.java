package mlx.learn.linear;

import java.util.List;
import mlx.learn.data.Examples;
import mlx.learn.data.TrainingSet;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.DesignMatrix;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.LinearScorer;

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
      DesignMatrix expansion = new DesignMatrix(new Design(List.of(term)), features);
      List<SparseMatrix> columns =
          features.get(first).kind() == Feature.Kind.SPARSE
              ? List.of()
              : sample.stream().map(block -> expansion.of(block.features())).toList();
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
          double deviation = deviation(columns, sample, scorer.weights(), offset);
          term.factors().forEach(factor -> importance[slots[factor.feature()]] += deviation);
        }
      }
    }
    return importance;
  }

  /** In plain sums, as exact ones took longer than a fit of many classes. */
  private static double deviation(
      List<SparseMatrix> columns, List<Examples> sample, double[] weights, int offset) {
    double total = 0;
    double sum = 0;
    double squares = 0;
    for (int b = 0; b < sample.size(); b++) {
      double[] rowWeights = sample.get(b).weights();
      for (int r = 0; r < rowWeights.length; r++) {
        double added = columns.get(b).dot(r, weights, offset);
        total += rowWeights[r];
        sum += rowWeights[r] * added;
        squares += rowWeights[r] * added * added;
      }
    }
    return Math.sqrt(Math.max(0, squares / total - Math.pow(sum / total, 2)));
  }
}
