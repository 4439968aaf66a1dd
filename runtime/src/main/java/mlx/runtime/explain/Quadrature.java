package mlx.runtime.explain;

/** Gauss and Legendre's rule for integrating from 0 to 1. */
record Quadrature(double[] points, double[] weights) {
  private static final int NEWTON_STEPS = 8;

  /** The smallest rule that is exact for polynomials of this degree. */
  static Quadrature exactFor(int degree) {
    int size = degree / 2 + 1;
    Quadrature rule = new Quadrature(new double[size], new double[size]);
    for (int i = 0; i < size; i++) {
      double root = StrictMath.cos(Math.PI * (i + 0.75) / (size + 0.5));
      double slope = 1;
      for (int step = 0; step < NEWTON_STEPS; step++) {
        double value = 1;
        double lower = 0;
        for (int n = 1; n <= size; n++) {
          double next = ((2 * n - 1) * root * value - (n - 1) * lower) / n;
          lower = value;
          value = next;
        }
        slope = size * (root * value - lower) / (root * root - 1);
        root -= value / slope;
      }
      rule.points[i] = (1 - root) / 2;
      rule.weights[i] = 1 / ((1 - root * root) * slope * slope);
    }
    return rule;
  }

  int size() {
    return points.length;
  }
}
