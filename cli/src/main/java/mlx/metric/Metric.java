package mlx.metric;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Member;
import mlx.runtime.model.Model;

/**
 * The registry of metrics, in the order of reports. A name is its key in JSON. A new metric is a
 * {@link MetricFormula} and a line here.
 */
public enum Metric {
  AUC(Applies.CLASSES, RankMetrics.AUC),
  AVERAGE_PRECISION(Applies.TWO_CLASSES, RankMetrics.AVERAGE_PRECISION),
  KS(Applies.TWO_CLASSES, RankMetrics.KS),
  ACCURACY(Applies.CLASSES, DecisionMetrics.ACCURACY),
  BALANCED_ACCURACY(Applies.CLASSES, DecisionMetrics.BALANCED_ACCURACY),
  LOG_LOSS(Applies.CLASSES, LossMetrics.LOG_LOSS),
  BRIER(Applies.TWO_CLASSES, LossMetrics.BRIER),
  ECE(Applies.CLASSES, RankMetrics.ECE),
  PRECISION(Applies.TWO_CLASSES, DecisionMetrics.PRECISION),
  RECALL(Applies.TWO_CLASSES, DecisionMetrics.RECALL),
  SPECIFICITY(Applies.TWO_CLASSES, DecisionMetrics.SPECIFICITY),
  FPR(Applies.TWO_CLASSES, DecisionMetrics.FPR),
  FLAGGED(Applies.TWO_CLASSES, DecisionMetrics.FLAGGED),
  F1(Applies.TWO_CLASSES, DecisionMetrics.F1),
  MCC(Applies.CLASSES, DecisionMetrics.MCC),
  MACRO_F1(Applies.CLASSES, DecisionMetrics.MACRO_F1),
  WEIGHTED_PRECISION(Applies.CLASSES, DecisionMetrics.WEIGHTED_PRECISION),
  // Recall weighted by class size is accuracy.
  WEIGHTED_RECALL(Applies.CLASSES, DecisionMetrics.ACCURACY),
  WEIGHTED_F1(Applies.CLASSES, DecisionMetrics.WEIGHTED_F1),
  RMSE(Applies.REGRESSION, LossMetrics.RMSE),
  MAE(Applies.REGRESSION, LossMetrics.MAE),
  R2(Applies.REGRESSION, LossMetrics.R2),
  MEDIAN_AE(Applies.REGRESSION, RankMetrics.MEDIAN_AE),
  MAPE(Applies.REGRESSION, LossMetrics.MAPE),
  WAPE(Applies.REGRESSION, LossMetrics.WAPE),
  RMSLE(Applies.REGRESSION, LossMetrics.RMSLE),
  POISSON_DEVIANCE(Applies.REGRESSION, LossMetrics.POISSON_DEVIANCE),
  GAMMA_DEVIANCE(Applies.REGRESSION, LossMetrics.GAMMA_DEVIANCE),
  TWEEDIE_DEVIANCE(Applies.REGRESSION, LossMetrics.TWEEDIE_DEVIANCE),
  PINBALL(Applies.REGRESSION, LossMetrics.PINBALL),
  COVERAGE(Applies.REGRESSION, LossMetrics.COVERAGE);

  private enum Applies {
    TWO_CLASSES,
    CLASSES,
    REGRESSION
  }

  /** What a metric needs to know of the scores. */
  public enum Basis {
    ORDER,
    PROBABILITIES,
    DECISIONS,
    ERRORS,
    INTERVALS
  }

  private final Applies scope;

  @SuppressWarnings("ImmutableEnumChecker") // Its functions have no state.
  private final MetricFormula formula;

  Metric(Applies scope, MetricFormula formula) {
    this.scope = scope;
    this.formula = formula;
  }

  /** The metric that a user means; an unknown name is a usage error. */
  public static Metric named(String name) {
    String key = name.strip().toLowerCase(Locale.ROOT).replace('-', '_');
    List<String> known = Stream.of(values()).map(Metric::toString).toList();
    if (!known.contains(key)) {
      throw MlxException.usage("no metric '" + name + "'", Words.didYouMean(key, known));
    }
    return values()[known.indexOf(key)];
  }

  /** The metric that models are chosen by when none is named. */
  public static Metric defaultFor(Outcome outcome) {
    return outcome.task() == Task.REGRESS ? RMSE : LOG_LOSS;
  }

  /** The metric that a model's objective, such as {@code quantile:0.9}, makes best. */
  public static Metric defaultFor(Outcome outcome, String objective) {
    return switch (objective.replaceFirst(":.*", "")) {
      case "absolute", "huber" -> MAE;
      case "poisson" -> POISSON_DEVIANCE;
      case "gamma" -> GAMMA_DEVIANCE;
      case "tweedie" -> TWEEDIE_DEVIANCE;
      case "quantile" -> PINBALL;
      default -> defaultFor(outcome);
    };
  }

  /**
   * That of the models' loss, if they share one: the best quantile does not have the least RMSE.
   */
  public static Metric defaultFor(List<Model> models) {
    Outcome outcome = models.get(0).outcome();
    List<String> objectives =
        models.stream()
            .flatMap(model -> model.members().stream())
            .map(Member::objective)
            .distinct()
            .toList();
    return objectives.size() == 1 ? defaultFor(outcome, objectives.get(0)) : defaultFor(outcome);
  }

  /** The metrics that apply, in the order that reports give them. */
  public static List<Metric> allFor(Outcome outcome) {
    return Stream.of(values()).filter(metric -> metric.appliesTo(outcome)).toList();
  }

  public boolean appliesTo(Outcome outcome) {
    return switch (scope) {
      case TWO_CLASSES -> outcome.twoClasses();
      case CLASSES -> outcome.task() == Task.CLASSIFY;
      case REGRESSION -> outcome.task() == Task.REGRESS;
    };
  }

  /** This metric, or a usage error that lists those that do apply. */
  public Metric requireFor(Outcome outcome) {
    if (!appliesTo(outcome)) {
      String kind =
          outcome.task() == Task.REGRESS
              ? "is a number"
              : "has " + Words.count(outcome.classes().size(), "class");
      throw MlxException.usage(
          "the metric " + this + " does not apply: '" + outcome.target() + "' " + kind,
          allFor(outcome).stream()
              .map(Metric::toString)
              .collect(Collectors.joining(", ", "Choose from: ", ".")));
    }
    return this;
  }

  /** What must be so of the numbers, for a metric that suits only some. */
  public Optional<String> condition() {
    return Optional.ofNullable(
        switch (this) {
          case MAPE -> "no actual value of 0";
          case WAPE -> "an actual value other than 0";
          case RMSLE -> "values and estimates above -1";
          case POISSON_DEVIANCE, TWEEDIE_DEVIANCE -> "estimates above 0 and no negative value";
          case GAMMA_DEVIANCE -> "values and estimates above 0";
          case COVERAGE -> "the intervals of a calibrated model, or a quantile";
          default -> null;
        });
  }

  public boolean higherIsBetter() {
    return formula.higherIsBetter();
  }

  public Basis basis() {
    return formula.basis();
  }

  MetricFormula formula() {
    return formula;
  }

  /**
   * The metric for rows in memory, by the formulas of {@code evaluate}; NaN where it is undefined.
   *
   * @param actual each row's value, or the position of its class
   * @param scores {@code outcome.width()} numbers for each row, row after row
   */
  public double of(Outcome outcome, double[] actual, double[] scores) {
    return of(outcome, MetricSettings.DEFAULT, new ScoreBlock(actual, scores, null));
  }

  /** The same for rows that may have weights. */
  public double of(Outcome outcome, MetricSettings settings, ScoreBlock rows) {
    if (basis() == Basis.INTERVALS && rows.bounds() == null) {
      throw MlxException.usage(
          "the metric " + this + " needs the intervals that mlx calibrate adds to a finished model",
          "Choose another; pinball judges a quantile.");
    }
    return requireFor(outcome).estimate(outcome, settings, rows).value();
  }

  Estimate estimate(Outcome outcome, MetricSettings settings, ScoreBlock rows) {
    double centre = outcome.task() == Task.REGRESS ? rows.actualMoments().centre() : 0;
    MetricAccumulator sums =
        new MetricAccumulator(outcome, settings, List.of(this)).add(rows, centre);
    return sums.estimate(
        this,
        focus ->
            RankSums.of(
                Segment.whole(TiedScores.of(rows, outcome, focus, centre)),
                outcome.task(),
                sums.worth()));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
