package mlx.learn.linear;

import java.util.Arrays;
import java.util.stream.IntStream;
import mlx.engine.Partitions;
import mlx.learn.fit.Expanded;
import mlx.learn.fit.FitContext;

/** Fits a linear model with a ridge or no penalty by Newton's method, to the last digits. */
final class Newton {
  private static final double TOLERANCE = 1e-15;
  private static final int HALVINGS = 30;

  /** Once a step gains less than this of the summed loss, a finite optimum is a few steps away. */
  private static final double NEARLY_THERE = 1e-3;

  private static final int STEPS_TO_SETTLE = 3;
  private static final double RUNAWAY = 0.05;

  /**
   * Where the search ended.
   *
   * @param estimable the parameters that are neither fixed nor redundant
   * @param curvature the factorised Hessian of the mean loss there
   * @param drift how far each parameter went after a finite optimum would have been reached
   */
  record Optimum(
      double[] parameters,
      double pearson,
      int[] estimable,
      Cholesky curvature,
      double[] drift,
      boolean converged) {
    /** Whether this sum of parameters has no finite estimate, as when classes are separable. */
    boolean runsAway(double[] combination) {
      return Math.abs(QuasiNewton.dot(drift, combination)) > RUNAWAY;
    }

    boolean runsAway() {
      return Arrays.stream(drift).anyMatch(distance -> Math.abs(distance) > RUNAWAY);
    }
  }

  private final LinearLoss loss;
  private final Partitions<Expanded> data;
  private final double ridge;

  Newton(LinearLoss loss, Partitions<Expanded> data, double ridge) {
    this.loss = loss;
    this.data = data;
    this.ridge = ridge;
  }

  /** Moves the free parameters from the start. Of redundant ones, the later stay where they are. */
  Optimum minimise(double[] start, int[] free, int iterations, FitContext run) {
    double[] point = start;
    LinearLoss.Value value = penalised(point);
    Cholesky curvature = new Cholesky(value.hessian(), free);
    int[] estimable = curvature.kept();
    double scale = value.loss();
    double enough = TOLERANCE * scale;
    double[] settled = null;
    int nearly = 0;
    boolean converged = false;
    for (int iteration = 0; iteration < iterations && !converged; iteration++) {
      run.check();
      double[] step = curvature.solve(value.gradient());
      double promised = QuasiNewton.dot(step, value.gradient());
      if (promised <= enough) {
        // The last step is too small to change the loss, but it doubles the correct digits.
        point = moved(point, step, 1);
        converged = true;
        break;
      }
      double length = 1;
      LinearLoss.Value next = penalised(moved(point, step, length));
      for (int halved = 0; !converged && !(next.loss() <= value.loss() + 1e3 * enough); halved++) {
        converged = halved == HALVINGS;
        length = converged ? 0 : length / 2;
        next = penalised(moved(point, step, length));
      }
      point = moved(point, step, length);
      value = next;
      curvature = new Cholesky(value.hessian(), estimable);
      if (promised * Math.min(loss.totalWeight(), 1e5) < NEARLY_THERE * scale
          && ++nearly == STEPS_TO_SETTLE) {
        settled = point;
      }
    }
    double[] drift =
        settled == null || !loss.canRunAway() ? new double[point.length] : moved(point, settled, 1);
    return new Optimum(point, value.pearson(), estimable, curvature, drift, converged);
  }

  private static double[] moved(double[] point, double[] step, double length) {
    return IntStream.range(0, point.length).mapToDouble(i -> point[i] - length * step[i]).toArray();
  }

  private LinearLoss.Value penalised(double[] point) {
    LinearLoss.Value plain = loss.at(data, point, true);
    double total = plain.loss();
    for (int i = 0; i < point.length; i++) {
      if (!loss.isIntercept(i)) {
        total += 0.5 * ridge * point[i] * point[i];
        plain.gradient()[i] += ridge * point[i];
        plain.hessian()[LinearLoss.cell(i, i)] += ridge;
      }
    }
    return new LinearLoss.Value(total, plain.pearson(), plain.gradient(), plain.hessian());
  }
}
