package mlx.learn.tune;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Loss;
import mlx.learn.fit.Predictions;
import mlx.metric.Metric;
import mlx.runtime.common.MlxException;
import mlx.runtime.model.Card;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;

/** Scores candidates on rows that they did not see, with the same folds for all. */
public final class Validation {
  static final int DEFAULT_FOLDS = 5;

  /** The most rows that are scored in all folds together, since their scores go to the driver. */
  private static final int MOST_SCORED = 500_000;

  /** A candidate's predictions in each fold, and their score. */
  record OutOfFold(List<Predictions> folds, Metric metric, Loss loss) {
    private SummaryStatistics scores() {
      SummaryStatistics scores = new SummaryStatistics();
      folds.stream()
          .mapToDouble(fold -> fold.score(metric, loss))
          .filter(Double::isFinite)
          .forEach(scores::addValue);
      return scores;
    }

    Score score() {
      SummaryStatistics scores = scores();
      return new Score(
          metric, scores.getMean(), scores.getN() > 1 ? scores.getStandardDeviation() : Double.NaN);
    }
  }

  /** The mean of the folds in which the metric is defined, and their standard deviation. */
  public record Score(Metric metric, double mean, double spread) {
    /** The score as something to make small. */
    double loss() {
      return Double.isNaN(mean) ? Double.POSITIVE_INFINITY : metric.higherIsBetter() ? -mean : mean;
    }

    public Card.Trial trial(String model, JsonNode settings, double weight) {
      return new Card.Trial(model, settings, defined(mean), defined(spread), weight);
    }

    private static @Nullable Double defined(double value) {
      return Double.isFinite(value) ? value : null;
    }
  }

  private final TrainingSet data;
  private final TrainingSet scored;
  private final Loss loss;
  private final Metric metric;
  private final List<Folds.Fold> folds;
  private final String method;

  /** With the folds or the share that were asked for, or else this many folds. */
  Validation(
      TrainingSet data,
      SearchPlan search,
      List<Candidate> candidates,
      int defaultFolds,
      long seed) {
    this.data = data;
    scored = candidates.get(0).refinements().weighted(data);
    // Candidates of different losses need one measure that favours none of them.
    List<Loss> losses = candidates.stream().map(one -> Loss.of(one.settings())).distinct().toList();
    loss = losses.size() == 1 ? losses.get(0) : Loss.SQUARED;
    metric = Objects.requireNonNullElse(search.metric(), loss.metric(data.outcome()));
    Double share = search.validate();
    int count = Objects.requireNonNullElse(search.folds(), defaultFolds);
    if (share == null) {
      Folds.requireRows(data, count);
    }
    folds =
        share == null ? Folds.of(data, count, seed) : List.of(Folds.holdBack(data, share, seed));
    method =
        (share == null
                ? count + "-fold cross-validation"
                : String.format(Locale.ROOT, "validation on %.0f%% of the rows", 100 * share))
            + switch (data.schema().grouping()) {
              case ROWS -> "";
              case KEY -> ", keeping each key together";
              case TIME -> ", forward in time";
            };
  }

  int folds() {
    return folds.size();
  }

  /** Whether folds are fitted at once, each with one thread and its own copy of the rows. */
  boolean sideBySide(Candidate candidate, FitContext run) {
    return folds.size() > 1
        && data.inMemory()
        && run.engine().budget().isSmall(data.bytes() * Math.max(folds.size(), run.threads()))
        && !candidate.learner().runsOnSpark();
  }

  OutOfFold of(Candidate candidate, FitContext run) {
    boolean sideBySide = sideBySide(candidate, run);
    FitContext trial = run.asTrial(sideBySide ? 1 : run.threads());
    return new OutOfFold(
        (sideBySide ? folds.parallelStream() : folds.stream())
            .map(fold -> predict(candidate, fold, trial))
            .toList(),
        metric,
        loss);
  }

  private Predictions predict(Candidate candidate, Folds.Fold fold, FitContext run) {
    run.check();
    TrainingSet training = data.where(fold.training());
    TrainingSet validation = scored.where(fold.validation());
    if (training.rows() == 0 || validation.rows() == 0) {
      throw MlxException.badData(
          method + " leaves a part with no rows",
          "Use fewer --folds or another --validate share; a key or time needs enough distinct values.");
    }
    return Predictions.of(
        data.outcome(),
        validation.sample(MOST_SCORED / folds.size()),
        candidate.fit(training, run).scoring(data.outcome().width()));
  }

  /** A candidate's settings, with the defaults that a fit on all the rows would get. */
  Hyperparameters settingsOf(Candidate candidate) {
    return candidate.learner().withDefaults(candidate.settings(), scored);
  }

  Card.Trial trial(Candidate candidate, Score score, double weight) {
    return score.trial(candidate.learner().name(), settingsOf(candidate).toJson(), weight);
  }

  Card.Leaderboard leaderboard(List<Card.Trial> trials) {
    return new Card.Leaderboard(metric.toString(), method, trials);
  }
}
