package mlx.chart;

/** How many values there were, and their sum. */
public final class CellTotal implements Summary<CellTotal> {
  private long count;
  private double sum;

  @Override
  public void add(double value) {
    count++;
    sum += value;
  }

  @Override
  public CellTotal merge(CellTotal other) {
    count += other.count;
    sum += other.sum;
    return this;
  }

  long count() {
    return count;
  }

  /** The statistic; of no values, a count is 0 and the others are absent. */
  double get(PlotSpec.Stat stat) {
    return switch (stat) {
      case COUNT -> (double) count;
      case SUM -> count == 0 ? Double.NaN : sum;
      case MEAN -> sum / (double) count;
    };
  }
}
