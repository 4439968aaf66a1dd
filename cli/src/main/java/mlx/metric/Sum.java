package mlx.metric;

import java.io.Serializable;

/** Neumaier's compensated sum, so that a figure does not depend on how rows were partitioned. */
final class Sum implements Serializable {
  private double sum;
  private double lost;

  void add(double term) {
    double next = sum + term;
    lost += Math.abs(sum) >= Math.abs(term) ? (sum - next) + term : (term - next) + sum;
    sum = next;
  }

  void add(Sum other) {
    add(other.sum);
    lost += other.lost;
  }

  double value() {
    return sum + lost;
  }
}
