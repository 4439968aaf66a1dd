package mlx.learn.tune;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import mlx.core.Notes;
import mlx.core.Progress;
import mlx.learn.bayes.BayesLearner;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Learner;
import mlx.learn.fit.Loss;
import mlx.learn.fit.Magnitudes;
import mlx.learn.fit.Nnls;
import mlx.learn.fit.Predictions;
import mlx.learn.linear.LinearLearner;
import mlx.learn.mlp.PerceptronLearner;
import mlx.learn.tree.TreeLearner;
import mlx.learn.tree.XgboostLearner;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Card;

/**
 * {@code --learner auto}: validates a fixed list of learners and settings for as long as the budget
 * allows, and blends them by their out-of-fold predictions where that beats the best alone.
 */
public final class AutoSearch {
  /** The part of the budget that is kept for refitting, writing and misjudged timings. */
  private static final double RESERVE = 0.15;

  private static final double LEAST_WEIGHT = 0.05;
  private static final int MOST_MEMBERS = 4;
  private static final int CHEAPEST_ROWS = 20_000;
  private static final int CHEAPEST_ITERATIONS = 20;

  private static final Duration DEFAULT_BUDGET = Duration.ofSeconds(60);
  private static final Learner BOOST = new XgboostLearner(TreeLearner.TreeKind.BOOST);
  private static final Learner FOREST = new XgboostLearner(TreeLearner.TreeKind.FOREST);

  private record Validated(
      Candidate candidate,
      Validation.OutOfFold result,
      Validation.Score score,
      long nanos,
      long refitNanos) {}

  private final TrainingSet data;
  private final Refinements refinements;
  private final FitContext run;
  private final Validation validation;
  private final List<Validated> tried = new ArrayList<>();

  /** The search as a trainer. It refuses hyperparameters, since it chooses its own. */
  public static Trainer trainer(Hyperparameters fixed, SearchPlan plan, Refinements refinements) {
    Set<Hyperparameter> given = GridSearch.grid(fixed, plan.grid()).get(0).given();
    if (!given.isEmpty()) {
      throw MlxException.usage(
          "auto chooses its own hyperparameters, so it cannot take "
              + Words.list(given.stream().map(option -> "--" + option).toList()),
          "Name a learner, or leave that out.");
    }
    Duration budget = Objects.requireNonNullElse(plan.budget(), DEFAULT_BUDGET);
    return new Trainer() {
      @Override
      public void check(TrainingSet data, Notes notes) {
        FOREST.check(data, notes);
        Magnitudes.requireStandardisable(data, notes);
      }

      @Override
      public Trained train(TrainingSet data, FitContext run) {
        return new AutoSearch(data, plan, refinements, run).search(budget);
      }
    };
  }

  private AutoSearch(TrainingSet data, SearchPlan asked, Refinements refinements, FitContext run) {
    this.data = data;
    this.refinements = refinements;
    this.run = run;
    long rarest = Arrays.stream(Folds.classRows(data)).min().orElseThrow();
    int folds =
        (int) Math.max(2, Math.min(rarest, data.cases() > 10_000 ? 4 : Validation.DEFAULT_FOLDS));

    // One large share is as sure a guide as folds, at a fraction of the cost.
    boolean large = data.rows() > 100_000 && asked.folds() == null && asked.validate() == null;
    validation =
        new Validation(
            data,
            large ? new SearchPlan(List.of(), null, 0.2, asked.metric(), null) : asked,
            candidates(),
            folds,
            run.seed());
  }

  /** Cheap and likely ones first, since the list may be cut short. */
  private List<Candidate> candidates() {
    boolean classify = data.outcome().task() == Task.CLASSIFY;
    Learner linear = new LinearLearner(data.outcome().task());
    int deep = data.cases() > 100_000 ? 10 : data.cases() > 10_000 ? 6 : 5;
    List<Candidate> all = new ArrayList<>();
    all.add(candidate(linear, Hyperparameters.NONE));
    all.add(candidate(BOOST, Hyperparameters.NONE));
    all.add(boost(deep, 0.05, 250, 40));
    all.add(candidate(FOREST, Hyperparameters.NONE));
    all.add(boost(deep - 3, 0.05, 400, 10));
    if (classify) {
      all.add(candidate(new PerceptronLearner(), Hyperparameters.NONE));
    }
    all.add(
        candidate(linear, Hyperparameters.NONE.with(Hyperparameter.PENALTY, 30.0 / data.cases())));
    all.add(
        candidate(linear, Hyperparameters.NONE.with(Hyperparameter.PENALTY, 0.05 / data.cases())));
    all.add(boost(deep - 1, 0.02, 200, 5));
    all.add(
        candidate(
            FOREST,
            Hyperparameters.NONE.with(Hyperparameter.TREES, 300).with(Hyperparameter.MIN_LEAF, 1)));
    if (classify) {
      all.add(candidate(new BayesLearner(), Hyperparameters.NONE));
    }
    all.add(boost(deep - 1, 0.03, 1000, 20));
    return all;
  }

  private Candidate boost(int depth, double rate, int trees, int minLeaf) {
    return candidate(
        BOOST,
        Hyperparameters.NONE
            .with(Hyperparameter.DEPTH, depth)
            .with(Hyperparameter.RATE, rate)
            .with(Hyperparameter.TREES, trees)
            .with(
                Hyperparameter.MIN_LEAF,
                Math.max(
                    1,
                    Math.round(
                        Math.min(minLeaf, data.cases() / 30)
                            / refinements.weighted(data).schema().weighting().heaviest()))));
  }

  private Candidate candidate(Learner learner, Hyperparameters settings) {
    return new Candidate(learner, settings, refinements);
  }

  /** Searches so that refitting ends within the budget. */
  private Trainer.Trained search(Duration budget) {
    long end = run.started() + (long) (budget.toNanos() * (1 - RESERVE));
    List<Candidate> candidates = candidates();
    try (Progress progress = run.engine().context().progress("comparing", candidates.size())) {
      for (Candidate candidate : candidates) {
        attempt(candidate, end);
        progress.advance(1);
      }
    }
    if (tried.isEmpty()) {
      return cheapest(candidates.get(0), budget);
    }
    if (tried.size() < candidates.size()) {
      run.notes()
          .note(
              "the budget allowed "
                  + tried.size()
                  + " of "
                  + Words.count(candidates.size(), "candidate"));
    }
    tried.sort(Comparator.comparingDouble(one -> one.score().loss()));
    double[] weights = weights();
    List<Trainer.WeightedFit> members = new ArrayList<>();
    List<Card.Trial> trials = new ArrayList<>();
    for (int i = 0; i < tried.size(); i++) {
      Candidate candidate = tried.get(i).candidate();
      trials.add(validation.trial(candidate, tried.get(i).score(), weights[i]));
      if (weights[i] > 0) {
        members.add(new Trainer.WeightedFit(candidate.fit(data, run), weights[i]));
      }
    }
    if (members.size() > 1) {
      trials.add(0, blended(weights).trial("blend", Json.object(), 1));
    }
    return new Trainer.Trained(
        members, Json.object().put("budget", budget.toSeconds()), validation.leaderboard(trials));
  }

  /** However small the budget, there must be a model: a linear one, on no more than a sample. */
  private Trainer.Trained cheapest(Candidate linear, Duration budget) {
    TrainingSet sample = data.thinned(CHEAPEST_ROWS);
    Candidate quick =
        linear.with(linear.settings().with(Hyperparameter.ITERATIONS, CHEAPEST_ITERATIONS));
    run.notes()
        .warn(
            "the budget was too small to compare any model, so this is the cheapest: "
                + linear.learner().name()
                + " on "
                + Words.count(sample.rows(), "row")
                + "; raise --budget");
    return new Trainer.Trained(
        List.of(new Trainer.WeightedFit(quick.fit(sample, run.asTrial(run.threads())), 1)),
        Json.object().put("budget", budget.toSeconds()),
        null);
  }

  /** Validates a candidate, unless that would leave no time to refit it and the leaders. */
  private void attempt(Candidate candidate, long end) {
    long now = System.nanoTime();
    double refitShare =
        validation.folds() == 1
            ? 1.3
            : validation.sideBySide(candidate, run)
                ? 2.2 / validation.folds()
                : 1.3 / validation.folds();
    long left = end - now - (tried.isEmpty() ? 0 : refitNanos(weights()));
    long allowed = (long) (left / (1 + refitShare));
    // A fit stops only between rounds, so a hopeless start would take time from the refit.
    if (allowed <= tried.stream().mapToLong(Validated::nanos).min().orElse(0) / 2) {
      return;
    }
    try {
      Validation.OutOfFold result = validation.of(candidate, run.until(now + allowed));
      long took = System.nanoTime() - now;
      tried.add(new Validated(candidate, result, result.score(), took, (long) (took * refitShare)));
    } catch (FitContext.OutOfTime e) {
      // A cheaper candidate may still fit in what is left.
    }
  }

  private long refitNanos(double[] weights) {
    return IntStream.range(0, weights.length)
        .filter(i -> weights[i] > 0)
        .mapToLong(i -> tried.get(i).refitNanos())
        .sum();
  }

  /** The weight of each that was tried: a blend of a few if it scores better, or else the best. */
  private double[] weights() {
    List<Integer> members = IntStream.range(0, tried.size()).boxed().toList();
    int best =
        members.stream()
            .min(Comparator.comparingDouble(i -> tried.get(i).score().loss()))
            .orElseThrow();
    double[] rough = leastSquares(members);
    double[] weights =
        leastSquares(
            members.stream()
                .filter(i -> rough[i] >= LEAST_WEIGHT)
                .sorted(Comparator.comparingDouble(i -> -rough[i]))
                .limit(MOST_MEMBERS)
                .toList());
    if (blended(weights).loss() < tried.get(best).score().loss()) {
      return weights;
    }
    return IntStream.range(0, tried.size()).mapToDouble(i -> i == best ? 1 : 0).toArray();
  }

  private double[] leastSquares(List<Integer> members) {
    Nnls sums = new Nnls(members.size());
    for (int fold = 0; fold < validation.folds(); fold++) {
      int k = fold;
      sums.add(
          predictions(0, k).actual(),
          predictions(0, k).weights(),
          members.stream().map(i -> predictions(i, k).scores()).toList(),
          data.outcome().width());
    }
    double[] found = sums.weights();
    return IntStream.range(0, tried.size())
        .mapToDouble(i -> members.contains(i) ? found[members.indexOf(i)] : 0)
        .toArray();
  }

  private Predictions predictions(int candidate, int fold) {
    return tried.get(candidate).result().folds().get(fold);
  }

  private Validation.Score blended(double[] weights) {
    List<Predictions> folds = new ArrayList<>();
    for (int fold = 0; fold < validation.folds(); fold++) {
      int k = fold;
      folds.add(
          Predictions.blend(
              IntStream.range(0, weights.length).mapToObj(i -> predictions(i, k)).toList(),
              weights));
    }
    return new Validation.OutOfFold(folds, tried.get(0).score().metric(), Loss.SQUARED).score();
  }
}
