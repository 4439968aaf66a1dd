package mlx.calibrate;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.metric.ScoreBlock;
import mlx.metric.TiedScores;
import mlx.runtime.feature.Outcome;
import mlx.runtime.model.Calibration;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.jspecify.annotations.Nullable;

/**
 * The ways to calibrate probabilities, from the stiffest to the freest. They are scikit-learn's.
 */
public enum CalibrationMethod {
  /** Whichever of the others has the least log loss in cross-validation. */
  AUTO,
  NONE,
  TEMPERATURE,
  SIGMOID,
  ISOTONIC;

  /** The temperature is sought between the exponentials of this and its negative. */
  private static final double LOG_TEMPERATURES = 10;

  /** The calibration of these rows; null for none. */
  @Nullable Calibration fit(Outcome outcome, ScoreBlock rows) {
    return switch (this) {
      case AUTO -> throw new IllegalStateException("no method was chosen");
      case NONE -> null;
      case TEMPERATURE -> temperature(outcome.width(), rows);
      case SIGMOID -> {
        List<Platt.LogitLine> lines = byClass(outcome, rows).map(Platt::fit).toList();
        yield new Calibration.Sigmoid(
            lines.stream().mapToDouble(Platt.LogitLine::slope).toArray(),
            lines.stream().mapToDouble(Platt.LogitLine::intercept).toArray());
      }
      case ISOTONIC ->
          new Calibration.Isotonic(
              byClass(outcome, rows).map(CalibrationMethod::isotonic).toList());
    };
  }

  /** Whether it fits a curve to each class, and so needs rows of all. */
  boolean isByClass() {
    return this == SIGMOID || this == ISOTONIC;
  }

  private static Stream<TiedScores> byClass(Outcome outcome, ScoreBlock rows) {
    return IntStream.range(outcome.twoClasses() ? 1 : 0, outcome.width())
        .mapToObj(k -> TiedScores.of(rows, outcome, k, 0));
  }

  private record Pool(double lowest, double highest, double rows, double hits) {}

  /**
   * Pools adjacent violators. MLlib's own needs a Spark session, which takes longer than all this.
   */
  private static Calibration.Knots isotonic(TiedScores run) {
    Deque<Pool> pools = new ArrayDeque<>();
    for (int i = run.size() - 1; i >= 0; i--) {
      Pool pool = new Pool(run.scores()[i], run.scores()[i], run.rows()[i], run.hits()[i]);
      while (!pools.isEmpty()
          && pools.getLast().hits * pool.rows >= pool.hits * pools.getLast().rows) {
        Pool below = pools.removeLast();
        pool = new Pool(below.lowest, pool.highest, below.rows + pool.rows, below.hits + pool.hits);
      }
      pools.add(pool);
    }
    DoubleStream.Builder scores = DoubleStream.builder();
    DoubleStream.Builder rates = DoubleStream.builder();
    for (Pool pool : pools) {
      for (double end : DoubleStream.of(pool.lowest, pool.highest).distinct().toArray()) {
        scores.add(end);
        rates.add(pool.hits / pool.rows);
      }
    }
    return new Calibration.Knots(scores.build().toArray(), rates.build().toArray());
  }

  private static Calibration temperature(int width, ScoreBlock rows) {
    double[] logs = Arrays.stream(rows.scores()).map(Calibration::log).toArray();
    UnivariateFunction logLoss =
        logTemperature -> {
          double sharpness = Math.exp(-logTemperature);
          double loss = 0;
          for (int row = 0; row < rows.size(); row++) {
            double top = Double.NEGATIVE_INFINITY;
            double sum = 0;
            for (int k = row * width; k < (row + 1) * width; k++) {
              top = Math.max(top, logs[k]);
            }
            for (int k = row * width; k < (row + 1) * width; k++) {
              sum += Math.exp(sharpness * (logs[k] - top));
            }
            loss +=
                rows.weight(row)
                    * (Math.log(sum)
                        - sharpness * (logs[row * width + (int) rows.actual()[row]] - top));
          }
          return loss;
        };
    double best =
        new BrentOptimizer(1e-9, 1e-7)
            .optimize(
                MaxEval.unlimited(),
                new UnivariateObjectiveFunction(logLoss),
                GoalType.MINIMIZE,
                new SearchInterval(-LOG_TEMPERATURES, LOG_TEMPERATURES, 0))
            .getPoint();
    return new Calibration.Temperature(Math.exp(best));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
