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

/**
 * The registry of metrics, in the order of reports. A name is its key in JSON. A new metric is a
 * {@link MetricFormula} and a line here.
 */
public enum Metric {
  AUC(Applies.TWO_CLASSES, Areas.ROC),
  AVERAGE_PRECISION(Applies.TWO_CLASSES, Areas.PRECISION_RECALL),
  ACCURACY(Applies.CLASSES, DecisionMetrics.ACCURACY),
  LOG_LOSS(Applies.CLASSES, LossMetrics.LOG_LOSS),
  BRIER(Applies.TWO_CLASSES, LossMetrics.BRIER),
  PRECISION(Applies.TWO_CLASSES, DecisionMetrics.PRECISION),
  RECALL(Applies.TWO_CLASSES, DecisionMetrics.RECALL),
  SPECIFICITY(Applies.TWO_CLASSES, DecisionMetrics.SPECIFICITY),
  F1(Applies.TWO_CLASSES, DecisionMetrics.F1),
  MCC(Applies.CLASSES, DecisionMetrics.MCC),
  MACRO_F1(Applies.CLASSES, DecisionMetrics.MACRO_F1),
  WEIGHTED_PRECISION(Applies.CLASSES, DecisionMetrics.WEIGHTED_PRECISION),
  // Recall weighted by class size is accuracy.
  WEIGHTED_RECALL(Applies.CLASSES, DecisionMetrics.ACCURACY),
  WEIGHTED_F1(Applies.CLASSES, DecisionMetrics.WEIGHTED_F1),
  RMSE(Applies.REGRESSION, LossMetrics.RMSE),
  MAE(Applies.REGRESSION, LossMetrics.MAE),
  R2(Applies.REGRESSION, LossMetrics.R2);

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
    ERRORS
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
    requireFor(outcome);
    ScoreBlock batch = new ScoreBlock(Group.ALL, actual, scores);
    Areas areas =
        basis() == Basis.ORDER
            ? Areas.of(Segment.whole(TiedScores.of(batch, outcome, outcome.positiveIndex())))
            : Areas.NONE;
    return new MetricAccumulator(outcome, List.of(this))
        .add(batch, DoubleStream.of(actual).average().orElse(0))
        .estimate(this, areas)
        .value();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
