package mlx.learn.linear;

import java.util.ArrayList;
import java.util.List;
import mlx.engine.Partitions;
import mlx.learn.fit.Expanded;
import mlx.learn.fit.FitContext;

/**
 * Fits a linear model that is too wide for Newton's method, or has an L1 penalty, by L-BFGS in its
 * orthant-wise form (OWL-QN: Andrew and Gao, 2007).
 *
 * <p>Breeze has both methods, but takes more passes over the data for wide and L1 fits, is slow to
 * load, and its {@code DiffFunction} cannot be implemented in Java.
 */
final class QuasiNewton {
  private static final int MEMORY = 10;
  private static final int HALVINGS = 40;

  /** Where the search ended. */
  record Solution(double[] parameters, boolean converged) {}

  /** A point with the whole penalised loss there, and the gradient of its smooth part. */
  private record Iterate(double[] at, double loss, double[] gradient) {}

  /** One past move, and how the gradient changed with it. */
  private record Move(double[] step, double[] change, double curvature) {}

  private final LinearLoss loss;
  private final Partitions<Expanded> data;
  private final double ridge;
  private final double lasso;
  private final boolean[] isFree;
  private final boolean[] isPenalised;
  private final List<Move> moves = new ArrayList<>();

  QuasiNewton(LinearLoss loss, Partitions<Expanded> data, double ridge, double lasso, int[] free) {
    this.loss = loss;
    this.data = data;
    this.ridge = ridge;
    this.lasso = lasso;
    isFree = new boolean[loss.size()];
    isPenalised = new boolean[loss.size()];
    for (int parameter : free) {
      isFree[parameter] = true;
      isPenalised[parameter] = !loss.isIntercept(parameter);
    }
  }

  /** Stops when three steps running each gain less than {@code tolerance} of the loss. */
  Solution minimise(double[] start, int iterations, double tolerance, FitContext run) {
    Iterate point = evaluate(start);
    int idle = 0;
    for (int iteration = 0; iteration < iterations; iteration++) {
      run.check();
      double[] slope = steepest(point);
      Iterate next = search(point, slope, direction(slope));
      idle = point.loss() - next.loss() <= tolerance * point.loss() ? idle + 1 : 0;
      if (idle == 3) {
        return new Solution(next.at(), true);
      }
      remember(point, next);
      point = next;
    }
    return new Solution(point.at(), false);
  }

  private Iterate evaluate(double[] at) {
    LinearLoss.Value plain = loss.at(data, at, false);
    double[] gradient = plain.gradient();
    double penalty = 0;
    for (int i = 0; i < at.length; i++) {
      if (isPenalised[i]) {
        penalty += 0.5 * ridge * at[i] * at[i] + lasso * Math.abs(at[i]);
        gradient[i] += ridge * at[i];
      } else if (!isFree[i]) {
        gradient[i] = 0;
      }
    }
    return new Iterate(at, plain.loss() + penalty, gradient);
  }

  /** The gradient, or at a kink of the L1 penalty the one-sided slope that leads down, if any. */
  private double[] steepest(Iterate point) {
    if (lasso == 0) {
      return point.gradient();
    }
    double[] slope = point.gradient().clone();
    for (int i = 0; i < slope.length; i++) {
      if (isPenalised[i]) {
        slope[i] =
            point.at()[i] != 0
                ? slope[i] + Math.copySign(lasso, point.at()[i])
                : Math.copySign(Math.max(0, Math.abs(slope[i]) - lasso), slope[i]);
      }
    }
    return slope;
  }

  /** The step to subtract, by the two-loop recursion. */
  private double[] direction(double[] slope) {
    double[] direction = slope.clone();
    double[] shares = new double[moves.size()];
    for (int m = moves.size() - 1; m >= 0; m--) {
      shares[m] = dot(moves.get(m).step(), direction) / moves.get(m).curvature();
      add(direction, -shares[m], moves.get(m).change());
    }
    Move last = moves.isEmpty() ? null : moves.get(moves.size() - 1);
    double scale = last == null ? 1 : last.curvature() / dot(last.change(), last.change());
    for (int i = 0; i < direction.length; i++) {
      direction[i] *= scale;
    }
    for (int m = 0; m < moves.size(); m++) {
      Move move = moves.get(m);
      add(direction, shares[m] - dot(move.change(), direction) / move.curvature(), move.step());
    }
    return direction;
  }

  /** Backtracks until the loss falls enough. No penalised parameter may cross zero in one step. */
  private Iterate search(Iterate from, double[] slope, double[] direction) {
    double length = 1;
    for (int halved = 0; halved < HALVINGS; halved++, length /= 2) {
      double[] at = new double[slope.length];
      double expected = 0;
      for (int i = 0; i < at.length; i++) {
        at[i] = from.at()[i] - length * direction[i];
        if (lasso > 0
            && isPenalised[i]
            && at[i] * (from.at()[i] != 0 ? from.at()[i] : -slope[i]) <= 0) {
          at[i] = 0;
        }
        expected += slope[i] * (at[i] - from.at()[i]);
      }
      if (expected < 0) {
        Iterate next = evaluate(at);
        if (next.loss() <= from.loss() + 1e-4 * expected) {
          return next;
        }
      }
    }
    return from;
  }

  private void remember(Iterate from, Iterate to) {
    double[] step = to.at().clone();
    double[] change = to.gradient().clone();
    add(step, -1, from.at());
    add(change, -1, from.gradient());
    for (int i = 0; lasso > 0 && i < step.length; i++) {
      // A parameter that is held at zero says nothing of the curvature that the others meet.
      change[i] = step[i] == 0 ? 0 : change[i];
    }
    double curvature = dot(step, change);
    if (curvature <= 0) {
      moves.clear();
      return;
    }
    moves.add(new Move(step, change, curvature));
    if (moves.size() > MEMORY) {
      moves.remove(0);
    }
  }

  /** The dot product, in four sums so that additions overlap. */
  static double dot(double[] a, double[] b) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = 0;
    for (; i + 3 < a.length; i += 4) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
      third += a[i + 2] * b[i + 2];
      fourth += a[i + 3] * b[i + 3];
    }
    for (; i < a.length; i++) {
      first += a[i] * b[i];
    }
    return first + second + third + fourth;
  }

  private static void add(double[] sums, double factor, double[] more) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += factor * more[i];
    }
  }
}
