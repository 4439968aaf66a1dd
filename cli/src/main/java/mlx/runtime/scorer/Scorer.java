package mlx.runtime.scorer;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.io.Serializable;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.feature.Feature;

/** What a learner learned, as plain arrays. The components of each kind are its stored form. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
@JsonSubTypes({
  @JsonSubTypes.Type(value = LinearScorer.class, name = "linear"),
  @JsonSubTypes.Type(value = TreeScorer.class, name = "trees"),
  @JsonSubTypes.Type(value = BayesScorer.class, name = "bayes"),
  @JsonSubTypes.Type(value = PerceptronScorer.class, name = "perceptron")
})
public sealed interface Scorer extends Serializable
    permits LinearScorer, TreeScorer, BayesScorer, PerceptronScorer {

  /** A scorer laid out for speed. Any number of threads may share it. */
  @FunctionalInterface
  interface Predictor {
    /** Each row's scores, end to end. */
    double[] score(Batch batch);
  }

  /**
   * Gets ready to give {@code width} scores for each row.
   *
   * @throws IllegalArgumentException if the arrays do not fit the features, as in a damaged file
   */
  Predictor predictor(List<Feature> features, int width);

  /** Checks one thing that a stored scorer must satisfy. */
  static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalArgumentException("wrong " + what);
    }
  }
}
