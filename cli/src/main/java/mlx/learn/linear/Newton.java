package mlx.learn.linear;

import java.util.stream.IntStream;
import mlx.engine.Partitions;
import mlx.learn.fit.Expanded;
import mlx.learn.fit.FitContext;

/** Fits a linear model with a ridge or no penalty by Newton's method, to the last digits. */
final class Newton {
  private static final double TOLERANCE = 1e-15;
  private static final int HALVINGS = 30;

  /**
   * Where the search ended.
   *
   * @param estimable the parameters that are neither fixed nor redundant
   * @param curvature the factorised Hessian of the mean loss there
   */
  record Optimum(
      double[] parameters, double loss, int[] estimable, Cholesky curvature, boolean converged) {}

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
    double enough = TOLERANCE * value.loss();
    for (int iteration = 0; iteration < iterations; iteration++) {
      run.check();
      double[] step = curvature.solve(value.gradient());
      double promised = QuasiNewton.dot(step, value.gradient());
      if (promised <= enough) {
        // The last step is too small to change the loss, but it doubles the correct digits.
        return new Optimum(moved(point, step, 1), value.loss(), estimable, curvature, true);
      }
      double length = 1;
      LinearLoss.Value next = penalised(moved(point, step, length));
      for (int halved = 0; !(next.loss() <= value.loss() + 1e3 * enough); halved++) {
        if (halved == HALVINGS) {
          return new Optimum(point, value.loss(), estimable, curvature, true);
        }
        length /= 2;
        next = penalised(moved(point, step, length));
      }
      point = moved(point, step, length);
      value = next;
      curvature = new Cholesky(value.hessian(), estimable);
    }
    return new Optimum(point, value.loss(), estimable, curvature, false);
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
    return new LinearLoss.Value(total, plain.gradient(), plain.hessian());
  }
}
