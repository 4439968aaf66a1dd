package mlx.runtime.scorer;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.io.Serializable;
import java.util.List;
import mlx.runtime.column.Batch;
import mlx.runtime.common.Json;
import mlx.runtime.feature.Feature;

/** What a learner learned, as plain arrays. The components of each kind are its stored form. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
public interface Scorer extends Serializable {
  /** A scorer laid out for speed. Any number of threads may share it. */
  @FunctionalInterface
  interface Compiled {
    /** Each row's scores, end to end, from a batch of encoded features. */
    double[] score(Batch batch);
  }

  /**
   * Gets ready to give {@code width} scores for each row.
   *
   * @throws IllegalArgumentException if the arrays do not fit the features, as in a damaged file
   */
  Compiled compile(List<Feature> features, int width);

  /** The loss that its learner minimised. */
  String objective();

  /** Checks one thing that a stored scorer must satisfy. */
  static void require(boolean holds, String what) {
    Json.check(holds, "wrong " + what);
  }

  /** Checks that learned numbers are numbers. */
  static void requireFinite(double[] values, String what) {
    for (double value : values) {
      Json.check(Double.isFinite(value), "one of the " + what + " is not a finite number");
    }
  }
}
