package mlx.metric;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Group;

/** A figure by which predictions are judged. Its name is its key in JSON. */
public enum Metric {
  AUC(Scope.TWO_CLASSES, Basis.ORDER),
  AVERAGE_PRECISION(Scope.TWO_CLASSES, Basis.ORDER),
  ACCURACY(Scope.CLASSES, Basis.DECISIONS),
  LOG_LOSS(Scope.CLASSES, Basis.PROBABILITIES),
  BRIER(Scope.TWO_CLASSES, Basis.PROBABILITIES),
  PRECISION(Scope.TWO_CLASSES, Basis.DECISIONS),
  RECALL(Scope.TWO_CLASSES, Basis.DECISIONS),
  SPECIFICITY(Scope.TWO_CLASSES, Basis.DECISIONS),
  F1(Scope.TWO_CLASSES, Basis.DECISIONS),
  MCC(Scope.CLASSES, Basis.DECISIONS),
  MACRO_F1(Scope.CLASSES, Basis.DECISIONS),
  WEIGHTED_PRECISION(Scope.CLASSES, Basis.DECISIONS),
  WEIGHTED_RECALL(Scope.CLASSES, Basis.DECISIONS),
  WEIGHTED_F1(Scope.CLASSES, Basis.DECISIONS),
  RMSE(Scope.REGRESSION, Basis.ERRORS),
  MAE(Scope.REGRESSION, Basis.ERRORS),
  R2(Scope.REGRESSION, Basis.ERRORS);

  private enum Scope {
    TWO_CLASSES,
    CLASSES,
    REGRESSION
  }

  /** What a metric needs to know of the scores. */
  enum Basis {
    ORDER,
    PROBABILITIES,
    DECISIONS,
    ERRORS
  }

  private final Scope scope;
  private final Basis basis;

  Metric(Scope scope, Basis basis) {
    this.scope = scope;
    this.basis = basis;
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

  public boolean higherIsBetter() {
    return this != LOG_LOSS && this != BRIER && this != RMSE && this != MAE;
  }

  Basis basis() {
    return basis;
  }

  /**
   * The figure for rows in memory, by the formulas of {@code evaluate}; NaN where it is undefined.
   *
   * @param actual each row's value, or the position of its class
   * @param scores {@code outcome.width()} numbers for each row, row after row
   */
  public double of(Outcome outcome, double[] actual, double[] scores) {
    requireFor(outcome);
    ScoreBlock batch = new ScoreBlock(Group.ALL, actual, scores);
    if (basis == Basis.ORDER) {
      return Areas.of(Segment.whole(TiedScores.of(batch, outcome, outcome.positiveIndex())))
          .estimate(this)
          .value();
    }
    return MetricAccumulator.of(batch, outcome, DoubleStream.of(actual).average().orElse(0))
        .estimate(this)
        .value();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
