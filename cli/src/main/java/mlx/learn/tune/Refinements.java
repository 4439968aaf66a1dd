package mlx.learn.tune;

import java.util.Arrays;
import java.util.stream.IntStream;
import mlx.learn.data.TrainingSet;
import mlx.runtime.feature.TargetTransform;
import org.jspecify.annotations.Nullable;

/**
 * What is done around any learner.
 *
 * @param select how many of the most important columns to refit on
 */
public record Refinements(TargetTransform transform, boolean balance, @Nullable Integer select) {
  /** The rows with the weights that a fit gives them, and that its folds are scored with. */
  TrainingSet weighted(TrainingSet data) {
    if (!balance) {
      return data;
    }
    double[] shares =
        IntStream.range(0, data.outcome().width())
            .mapToDouble(data.moments()::classShare)
            .toArray();
    long present = Arrays.stream(shares).filter(share -> share > 0).count();
    return data.reweighted(Arrays.stream(shares).map(share -> 1 / (present * share)).toArray());
  }
}
