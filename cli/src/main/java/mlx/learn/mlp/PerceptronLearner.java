package mlx.learn.mlp;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import mlx.core.Iterators;
import mlx.engine.MemoryBudget;
import mlx.engine.Partitions;
import mlx.learn.data.Examples;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.Designs;
import mlx.learn.fit.Expanded;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Learner;
import mlx.learn.fit.Permutation;
import mlx.learn.fit.Predictions;
import mlx.metric.Metric;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Task;
import mlx.runtime.scorer.PerceptronScorer;
import mlx.runtime.scorer.Scorer;

/**
 * A multilayer perceptron, trained by Adam with a ridge penalty and early stopping; MLlib's has
 * neither, and overfits. A large table is trained in shards, whose weights are averaged each pass.
 */
public class PerceptronLearner implements Learner {
  private static final int SHARD_ROWS = 100_000;
  private static final int FEWEST_TO_HOLD_BACK = 200;
  private static final int MOST_HELD_BACK = 50_000;
  private static final double HELD_BACK = 0.12;
  private static final int BYTES_A_WEIGHT = 64;

  @Override
  public String name() {
    return "mlp";
  }

  @Override
  public Set<Hyperparameter> hyperparameters() {
    return Set.of(
        Hyperparameter.HIDDEN,
        Hyperparameter.ITERATIONS,
        Hyperparameter.RATE,
        Hyperparameter.PENALTY,
        Hyperparameter.EARLY_STOP);
  }

  @Override
  public boolean handles(Task task) {
    return task == Task.CLASSIFY;
  }

  @Override
  public boolean holdsBack(Hyperparameters settings) {
    return !settings.is(Hyperparameter.EARLY_STOP, "0");
  }

  private static int batch(long rows) {
    return (int) Math.max(8, Math.min(200, rows / 20));
  }

  @Override
  public Hyperparameters withDefaults(Hyperparameters given, TrainingSet data) {
    long rows = data.rows();
    long stepsAPass = Math.max(1, Math.min(rows, SHARD_ROWS) / batch(rows));
    return given
        .orElse(Hyperparameter.HIDDEN, 100)
        .orElse(Hyperparameter.ITERATIONS, 200)
        .orElse(Hyperparameter.RATE, rows < 4000 ? 0.003 : 0.001)
        .orElse(Hyperparameter.PENALTY, 1.0 / data.cases())
        .orElse(
            Hyperparameter.EARLY_STOP,
            rows < FEWEST_TO_HOLD_BACK ? 0 : Math.max(3, 400 / stepsAPass));
  }

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    long rows = data.rows();
    Hyperparameters settings = withDefaults(given, data);
    Design design = Designs.oneHot(data);
    List<Integer> layers = layers(settings, design, data, BYTES_A_WEIGHT);
    int patience = settings.whole(Hyperparameter.EARLY_STOP);
    Folds.Fold fold = patience > 0 ? Folds.holdBack(data, HELD_BACK, run.seed()) : null;
    TrainingSet training = fold == null ? data : data.where(fold.training());
    List<Examples> validation =
        fold == null ? List.of() : data.where(fold.validation()).sample(MOST_HELD_BACK);
    Adam.Schedule plan =
        new Adam.Schedule(
            batch(rows),
            settings.number(Hyperparameter.RATE),
            settings.number(Hyperparameter.PENALTY),
            rows / data.moments().label().weight());
    Adam state = Adam.start(design, layers, plan, run.seed());
    PerceptronScorer best = state.scorer();
    double bestLoss = Double.POSITIVE_INFINITY;
    int shards = (int) ((rows + SHARD_ROWS - 1) / SHARD_ROWS);
    int passes = settings.whole(Hyperparameter.ITERATIONS);
    try (Partitions<Expanded> expanded =
            Expanded.of(training.inShards(run.engine(), shards), design);
        FitContext.Rounds rounds = run.rounds("perceptron", passes)) {
      for (int pass = 0, idle = 0;
          pass < passes && (validation.isEmpty() || idle < patience);
          pass++) {
        rounds.next();
        Adam from = state;
        long seed = Seeds.hash(run.seed(), pass);
        state =
            expanded
                .reduce(
                    part -> AdamMean.of(Iterators.map(part, shard -> from.afterPass(shard, seed))),
                    AdamMean::plus)
                .asStateOf(from);
        double loss =
            validation.isEmpty()
                ? -pass
                : Predictions.of(state.scorer(), data, validation).score(Metric.LOG_LOSS);
        idle = loss < bestLoss - 1e-4 ? 0 : idle + 1;
        if (loss < bestLoss && state.isFinite()) {
          bestLoss = loss;
          best = state.scorer();
        }
      }
    }
    float[] first = best.weights().get(0);
    return new Fit(
        best, settings, importance(best, design, layers.get(1), i -> first[i], data, run));
  }

  /** The width of every layer, if a fit that needs so many bytes for each weight has room. */
  static List<Integer> layers(
      Hyperparameters settings, Design design, TrainingSet data, int bytes) {
    List<Integer> layers = new ArrayList<>(settings.widths(Hyperparameter.HIDDEN));
    layers.add(0, design.width(data.features()));
    layers.add(data.outcome().width());
    long weights = 0;
    for (int l = 1; l < layers.size(); l++) {
      weights += (layers.get(l - 1) + 1L) * layers.get(l);
    }
    if (!MemoryBudget.fitsHeap(weights * bytes)) {
      throw MlxException.failure(
          "a perceptron with " + Words.count(weights, "weight") + " does not fit in memory",
          "Narrow --hidden, shrink the vocabulary, or raise MLX_MEMORY.");
    }
    return layers;
  }

  /** By permutation; a text's share is split by the norm of each word's first-layer weights. */
  static Supplier<double[]> importance(
      Scorer scorer,
      Design design,
      int units,
      IntToDoubleFunction first,
      TrainingSet data,
      FitContext run) {
    int[] starts = design.starts(data.features());
    List<Integer> owners =
        design.terms().stream().map(term -> term.factors().get(0).feature()).toList();
    Permutation.WordStrength norm =
        (feature, word) -> {
          int from = (starts[owners.indexOf(feature)] + word) * units;
          double squares = 0;
          for (int j = 0; j < units; j++) {
            squares += Math.pow(first.applyAsDouble(from + j), 2);
          }
          return Math.sqrt(squares);
        };
    return () -> Permutation.ofFit(scorer, data, run, norm);
  }
}
