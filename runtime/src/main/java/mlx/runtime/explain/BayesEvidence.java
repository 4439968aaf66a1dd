package mlx.runtime.explain;

import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.BayesScorer;
import mlx.runtime.scorer.Link;

/** Naive Bayes adds each feature's evidence to the priors, so that evidence is its exact effect. */
record BayesEvidence(BayesScorer bayes, List<Feature> features) implements Attribution {
  @Override
  public Link link() {
    return Link.SOFTMAX;
  }

  @Override
  public double[] base() {
    return bayes.priors();
  }

  @Override
  public double[][] sums(Batch batch) {
    int width = base().length;
    double[] evidence = new double[batch.rows() * width];
    for (int f = 0; f < features.size(); f++) {
      bayes.addEvidence(features, f, batch, evidence);
    }
    double[][] sums = new double[batch.rows()][width];
    for (int i = 0; i < evidence.length; i++) {
      sums[i / width][i % width] = base()[i % width] + evidence[i];
    }
    return sums;
  }

  @Override
  public void attribute(Batch batch, double[][] slopes, Ledger ledger) {
    int width = base().length;
    for (int f = 0; f < features.size(); f++) {
      double[] evidence = new double[batch.rows() * width];
      bayes.addEvidence(features, f, batch, evidence);
      for (int r = 0; r < batch.rows(); r++) {
        ledger.features()[f][r] += Attribution.weigh(slopes[r], evidence, r * width, 1);
      }
      SparseMatrix words = batch.entries(f);
      for (int r = 0; r < words.rows(); r++) {
        for (int e = words.starts()[r]; e < words.starts()[r + 1]; e++) {
          ledger.words()[f][e] =
              words.values()[e]
                  * Attribution.weigh(
                      slopes[r], bayes.tables().get(f), words.indices()[e] * width, 1);
        }
      }
    }
  }
}
