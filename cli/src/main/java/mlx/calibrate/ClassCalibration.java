package mlx.calibrate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.assess.ThresholdRule;
import mlx.core.Grid;
import mlx.core.Notes;
import mlx.engine.Engine;
import mlx.metric.Confusion;
import mlx.metric.Estimate;
import mlx.metric.Metric;
import mlx.metric.OperatingPoint;
import mlx.metric.PointTable;
import mlx.metric.ScoreBlock;
import mlx.metric.TiedScores;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.model.Calibration;
import mlx.runtime.model.Model;
import mlx.runtime.model.OutputStage;
import org.jspecify.annotations.Nullable;

/**
 * Calibrates probabilities, and chooses a threshold. Both are judged by cross-validation: each fold
 * gets the calibration and the threshold that the other folds would have given.
 */
final class ClassCalibration {
  /** Below this, isotonic steps follow chance (Niculescu-Mizil and Caruana, 2005). */
  private static final int FEWEST_FOR_ISOTONIC = 1000;

  /**
   * The most that a method which is chosen may multiply the squared error of the probabilities by.
   */
  private static final double BEARABLE = 1.02;

  private static final int FEW_OF_A_CLASS = 20;
  private static final List<Metric> OF_PROBABILITIES =
      List.of(Metric.LOG_LOSS, Metric.BRIER, Metric.ECE);
  private static final List<Metric> OF_DECISIONS =
      List.of(Metric.ACCURACY, Metric.PRECISION, Metric.RECALL, Metric.FLAGGED);

  /** A method, with its fit to all but each fold, and the scores that these give the folds. */
  private record Attempt(
      CalibrationMethod method,
      List<@Nullable Calibration> fits,
      double[] scores,
      double logLoss,
      double squaredError) {}

  private final Engine engine;
  private final Model model;
  private final Outcome outcome;
  private final Holdout holdout;
  private final String place;

  ClassCalibration(Engine engine, Model model, Holdout holdout, String place) {
    this.engine = engine;
    this.model = model;
    this.outcome = model.outcome();
    this.holdout = holdout;
    this.place = place;
  }

  Calibrated fit(CalibrationRequest request) {
    List<Attempt> attempts = methods(request.method()).map(this::attempt).toList();
    // A few sure mistakes can rule the log loss, and mending those must not spoil all the other
    // rows.
    double bearable = BEARABLE * attempts.get(0).squaredError;
    Attempt chosen =
        attempts.stream()
            .filter(each -> each.squaredError <= bearable)
            .min(Comparator.comparingDouble(Attempt::logLoss))
            .orElseThrow();
    Calibration calibration = chosen.method.fit(outcome, holdout.block());
    ThresholdRule rule = request.rule();
    double threshold = Objects.requireNonNullElse(request.threshold(), outcome.threshold());
    double[] byFold = DoubleStream.generate(() -> threshold).limit(Holdout.FOLDS).toArray();
    double stored = threshold;
    if (rule.best() != null) {
      stored = choose(rule, calibration, holdout.block()).orElseThrow(() -> rule.unmet(place));
      for (int fold = 0; fold < byFold.length; fold++) {
        byFold[fold] =
            choose(rule, chosen.fits.get(fold), holdout.block().pick(holdout.outside(fold)))
                .orElse(stored);
      }
    }
    boolean learned = request.method() != CalibrationMethod.NONE || rule.best() != null;
    Model result =
        model
            .with(outcome.withThreshold(stored))
            .withOutput(
                learned
                    ? new OutputStage(
                        calibration,
                        null,
                        engine.context().arguments(),
                        holdout.size(),
                        holdout.sketch())
                    : null);
    warn(request, chosen, result);
    return new Calibrated(result, figures(chosen, byFold, rule, stored));
  }

  /**
   * The methods to choose between, the stiffest first, once the classes are known to have rows
   * enough.
   */
  private Stream<CalibrationMethod> methods(CalibrationMethod asked) {
    long[] rows = holdout.classRows();
    int rarest =
        IntStream.range(0, rows.length)
            .boxed()
            .min(Comparator.comparingLong(k -> rows[k]))
            .orElseThrow();
    String lack =
        "%s has %s of class '%s'"
            .formatted(
                place,
                Words.count(rows[rarest], "row"),
                outcome.spell(outcome.classes().get(rarest)));
    boolean scarce = rows[rarest] < Holdout.FOLDS;
    if (Arrays.stream(rows).filter(count -> count > 0).count() < 2) {
      throw MlxException.badData(
          place + ": every row is of one class, which would then be called certain",
          "Give held-out rows with the classes in their true shares.");
    } else if (scarce && (outcome.twoClasses() || asked.isByClass())) {
      throw MlxException.badData(
          lack + ", too few to learn how often it comes true",
          "Hold out at least "
              + Holdout.FOLDS
              + " of each class"
              + (outcome.twoClasses() ? "." : ", or use --method temperature."));
    } else if (outcome.twoClasses()
        && rows[rarest] < FEW_OF_A_CLASS
        && holdout.size() >= 10 * FEW_OF_A_CLASS) {
      engine.notes().warn(lack + ", so what is learned of it is rough");
    }
    return asked != CalibrationMethod.AUTO
        ? Stream.of(asked)
        : Stream.of(CalibrationMethod.values())
            .filter(method -> method != CalibrationMethod.AUTO && !(scarce && method.isByClass()))
            .filter(
                method ->
                    method != CalibrationMethod.ISOTONIC || holdout.size() >= FEWEST_FOR_ISOTONIC);
  }

  private Attempt attempt(CalibrationMethod method) {
    List<@Nullable Calibration> fits = new ArrayList<>();
    for (int fold = 0; fold < Holdout.FOLDS; fold++) {
      engine.context().checkCancelled();
      fits.add(method.fit(outcome, holdout.block().pick(holdout.outside(fold))));
    }
    double[] scores = calibrated(holdout.scores(), row -> fits.get(holdout.folds()[row]));
    int width = outcome.width();
    ScoreBlock rows = holdout.block();
    double squaredError =
        IntStream.range(0, scores.length)
            .mapToDouble(
                i ->
                    rows.weight(i / width)
                        * Math.pow(
                            scores[i] - (holdout.actual()[i / width] == i % width ? 1 : 0), 2))
            .sum();
    return new Attempt(
        method, fits, scores, holdout.measure(Metric.LOG_LOSS, outcome, scores), squaredError);
  }

  private double[] calibrated(double[] raw, IntFunction<@Nullable Calibration> ofRow) {
    double[] scores = raw.clone();
    int width = outcome.width();
    for (int row = 0; row < scores.length / width; row++) {
      Calibration calibration = ofRow.apply(row);
      if (calibration != null) {
        calibration.apply(scores, row * width, width);
      }
    }
    return scores;
  }

  /** The best threshold for some rows, whose counts are scaled up to those of the whole table. */
  private Optional<Double> choose(
      ThresholdRule rule, @Nullable Calibration calibration, ScoreBlock rows) {
    ScoreBlock scored =
        new ScoreBlock(
            rows.actual(), calibrated(rows.scores(), row -> calibration), rows.weights());
    List<OperatingPoint> points =
        TiedScores.of(scored, outcome, outcome.positiveIndex(), 0).points();
    OperatingPoint top = points.get(0);
    Stream<OperatingPoint> nobody =
        top.threshold() < 1 && !rule.isByMeasure()
            ? Stream.of(new OperatingPoint(1, 0, 0, top.tp() + top.fn(), top.fp() + top.tn()))
            : Stream.empty();
    List<OperatingPoint> whole =
        Stream.concat(nobody, points.stream()).map(holdout::scaledUp).toList();
    return rule.choose(engine, PointTable.held(whole)).map(OperatingPoint::threshold);
  }

  private void warn(CalibrationRequest request, Attempt chosen, Model result) {
    Notes notes = engine.notes();
    double plain = holdout.measure(Metric.LOG_LOSS, outcome, holdout.scores());
    if (request.method() == CalibrationMethod.AUTO && chosen.method == CalibrationMethod.NONE) {
      notes.note("no method improves on the model's own probabilities, so they are kept");
    } else if (chosen.logLoss > 1.05 * plain) {
      notes.warn(
          chosen.method
              + " makes the log loss worse than no calibration does; --method auto picks the best");
    }
    boolean rescaled = result.calibration() != null || model.calibration() != null;
    if (rescaled
        && request.threshold() == null
        && request.rule().best() == null
        && outcome.threshold() != Outcome.DEFAULT_THRESHOLD) {
      notes.warn(
          "the threshold stays "
              + outcome.threshold()
              + " while the probabilities change, so it flags other rows; set it with --threshold or --best");
    }
    double[] scores = calibrated(holdout.scores(), row -> result.calibration());
    if (request.rule().best() != null
        && Metric.FLAGGED.of(result.outcome(), holdout.actual(), scores) == 0) {
      notes.warn("no threshold does better than flagging no row, so the threshold is 1");
    }
  }

  private Grid figures(Attempt after, double[] byFold, ThresholdRule rule, double threshold) {
    double[] before = calibrated(holdout.scores(), row -> model.calibration());
    double[] decidedBefore = decisions(before, row -> outcome.threshold());
    double[] decidedAfter = decisions(after.scores, row -> byFold[holdout.folds()[row]]);
    Grid.Builder grid = Grid.of("metric", "before", "after");
    Outcome even = outcome.withThreshold(Outcome.DEFAULT_THRESHOLD);
    for (Metric metric :
        Stream.concat(OF_PROBABILITIES.stream(), OF_DECISIONS.stream())
            .filter(each -> each.appliesTo(outcome))
            .toList()) {
      boolean decided = OF_DECISIONS.contains(metric);
      grid.row(
          metric.toString(),
          Estimate.orNull(holdout.measure(metric, even, decided ? decidedBefore : before)),
          Estimate.orNull(holdout.measure(metric, even, decided ? decidedAfter : after.scores)));
    }
    if (rule.best() != null) {
      grid.row(
          ThresholdRule.VALUE,
          Estimate.orNull(rule.valueAt(engine, point(decidedBefore, outcome.threshold()))),
          Estimate.orNull(rule.valueAt(engine, point(decidedAfter, threshold))));
    }
    return grid.build();
  }

  /** Scores of 1 for each row's predicted class, and 0 for the others. */
  private double[] decisions(double[] scores, IntToDoubleFunction thresholds) {
    double[] decided = new double[scores.length];
    int width = outcome.width();
    for (int row = 0; row < holdout.size(); row++) {
      decided[
              row * width
                  + outcome
                      .withThreshold(thresholds.applyAsDouble(row))
                      .decide(scores, row * width)] =
          1;
    }
    return decided;
  }

  private OperatingPoint point(double[] decided, double threshold) {
    return holdout.scaledUp(
        Confusion.of(outcome.withThreshold(Outcome.DEFAULT_THRESHOLD), holdout.block(decided))
            .point(threshold));
  }
}
