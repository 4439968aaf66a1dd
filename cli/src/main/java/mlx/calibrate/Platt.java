package mlx.calibrate;

import java.util.Arrays;
import mlx.metric.TiedScores;
import mlx.runtime.model.Calibration;

/**
 * Platt's scaling: a logistic regression on a score's log odds. Its targets are drawn in from 0 and
 * 1 by the classes' sizes, so that the slope stays finite where the score separates them.
 */
final class Platt {
  private static final int MOST_STEPS = 100;

  /** Keeps a step finite where all the scores are equal. */
  private static final double RIDGE = 1e-9;

  record LogitLine(double slope, double intercept) {}

  private final double[] logits;
  private final double[] rows;
  private final double[] targets;

  private Platt(TiedScores run) {
    logits = Arrays.stream(run.scores()).map(Calibration::logit).toArray();
    rows = run.rows();
    double positives = Arrays.stream(run.hits()).sum();
    double negatives = Arrays.stream(rows).sum() - positives;
    targets = new double[rows.length];
    Arrays.setAll(
        targets,
        i ->
            run.hits()[i] * (positives + 1) / (positives + 2)
                + (rows[i] - run.hits()[i]) / (negatives + 2));
  }

  /** Newton's method from a level line, with each step halved until it lowers the loss. */
  static LogitLine fit(TiedScores run) {
    Platt problem = new Platt(run);
    LogitLine line = new LogitLine(0, 0);
    double loss = problem.loss(line);
    double share = 1;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
      LogitLine step = problem.step(line);
      LogitLine next =
          new LogitLine(line.slope - share * step.slope, line.intercept - share * step.intercept);
      if (share * Math.hypot(step.slope, step.intercept) < 1e-8) {
        return next;
      }
      double nextLoss = problem.loss(next);
      share = nextLoss < loss ? 1 : share / 2;
      line = nextLoss < loss ? next : line;
      loss = Math.min(loss, nextLoss);
    }
    return line;
  }

  private double loss(LogitLine line) {
    double loss = 0;
    for (int i = 0; i < rows.length; i++) {
      double margin = line.slope * logits[i] + line.intercept;
      loss +=
          rows[i] * (Math.max(0, margin) + Math.log1p(Math.exp(-Math.abs(margin))))
              - targets[i] * margin;
    }
    return loss;
  }

  private LogitLine step(LogitLine line) {
    double bySlope = 0;
    double byIntercept = 0;
    double squares = RIDGE;
    double products = 0;
    double weights = RIDGE;
    for (int i = 0; i < rows.length; i++) {
      double probability = 1 / (1 + Math.exp(-(line.slope * logits[i] + line.intercept)));
      double excess = rows[i] * probability - targets[i];
      double weight = rows[i] * probability * (1 - probability);
      bySlope += excess * logits[i];
      byIntercept += excess;
      squares += weight * logits[i] * logits[i] * (1 + RIDGE);
      products += weight * logits[i];
      weights += weight;
    }
    double determinant = squares * weights - products * products;
    return new LogitLine(
        (weights * bySlope - products * byIntercept) / determinant,
        (squares * byIntercept - products * bySlope) / determinant);
  }
}
