package mlx.learn;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import mlx.core.Outcome;
import mlx.metric.Metric;
import mlx.model.Batch;
import mlx.model.Scorer;

/** Labels with their scores, in memory. */
record Predictions(Outcome outcome, double[] actual, double[] scores) implements Serializable {
  static Predictions of(Scorer scorer, TrainingSet data, List<Examples> blocks) {
    return of(
        data.outcome(), blocks, scorer.predictor(data.features(), data.outcome().width())::score);
  }

  static Predictions of(Outcome outcome, List<Examples> blocks, Function<Batch, double[]> scoring) {
    return join(
        outcome,
        blocks.parallelStream()
            .map(block -> new Predictions(outcome, block.labels(), scoring.apply(block.features())))
            .toList());
  }

  static Predictions join(Outcome outcome, List<Predictions> parts) {
    return new Predictions(
        outcome,
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.actual)).toArray(),
        parts.stream().flatMapToDouble(part -> Arrays.stream(part.scores)).toArray());
  }

  /** The weighted sum of several models' predictions for the same rows. */
  static Predictions blend(List<Predictions> members, double[] weights) {
    Predictions first = members.get(0);
    double[] sums = new double[first.scores.length];
    for (int m = 0; m < weights.length; m++) {
      for (int i = 0; i < sums.length && weights[m] > 0; i++) {
        sums[i] += weights[m] * members.get(m).scores[i];
      }
    }
    return new Predictions(first.outcome, first.actual, sums);
  }

  /** The metric, or NaN where it is undefined. */
  double score(Metric metric) {
    return actual.length == 0 ? Double.NaN : metric.of(outcome, actual, scores);
  }
}
