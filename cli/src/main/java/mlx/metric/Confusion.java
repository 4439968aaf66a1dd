package mlx.metric;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.feature.Outcome;

/**
 * Rows counted, or their weights added up, by actual and predicted class.
 *
 * @param positive the position of the positive class, or -1 unless there are two classes
 * @param counts indexed by actual, then predicted; a last row holds labels outside the classes
 */
public record Confusion(List<String> classes, int positive, double[][] counts) {
  /** What a label that is none of the classes is shown as. */
  public static final String OUTSIDE = "(other)";

  /** The table of some rows in memory. */
  public static Confusion of(Outcome outcome, ScoreBlock rows) {
    return new MetricAccumulator(outcome, MetricSettings.DEFAULT, List.of())
        .add(rows, 0)
        .confusion();
  }

  /** The labels of the rows: the classes, and one more if any label was outside them. */
  public List<String> actualLabels() {
    return outside() == 0 ? classes : Stream.concat(classes.stream(), Stream.of(OUTSIDE)).toList();
  }

  /** The same table with its classes as people are shown them. */
  public Confusion spelt(Outcome outcome) {
    return new Confusion(classes.stream().map(outcome::spell).toList(), positive, counts);
  }

  public double count(int actual, int predicted) {
    return counts[actual][predicted];
  }

  public double rows() {
    return Stream.of(counts).flatMapToDouble(DoubleStream::of).sum();
  }

  /** The rows that belong to a class. */
  public double actual(int k) {
    return DoubleStream.of(counts[k]).sum();
  }

  /** The rows that were given a class. */
  public double predicted(int k) {
    return Stream.of(counts).mapToDouble(row -> row[k]).sum();
  }

  /** The rows whose label is none of the classes. */
  public double outside() {
    return actual(classes.size());
  }

  /** The four counts of two classes. A label outside them is an error whichever was predicted. */
  public OperatingPoint point(double threshold) {
    int negative = 1 - positive;
    double[] outside = counts[classes.size()];
    return new OperatingPoint(
        threshold,
        counts[positive][positive],
        counts[negative][positive] + outside[positive],
        counts[positive][negative] + outside[negative],
        counts[negative][negative]);
  }

  /** The share of positives among the rows of two classes. */
  double positiveShare() {
    return actual(positive) / (rows() - outside());
  }

  public boolean hasSeveralClasses() {
    return IntStream.range(0, classes.size()).filter(k -> actual(k) > 0).count() > 1;
  }

  Confusion times(double factor) {
    return new Confusion(
        classes,
        positive,
        Stream.of(counts)
            .map(row -> DoubleStream.of(row).map(count -> count * factor).toArray())
            .toArray(double[][]::new));
  }

  /** The position of the class with most rows; the first wins a tie. */
  public int commonest() {
    int best = 0;
    for (int k = 1; k < classes.size(); k++) {
      best = actual(k) > actual(best) ? k : best;
    }
    return best;
  }

  /** The classes that occur but are never predicted, and so have no precision. */
  public List<String> neverPredicted() {
    return IntStream.range(0, classes.size())
        .filter(k -> actual(k) > 0 && predicted(k) == 0)
        .mapToObj(classes::get)
        .toList();
  }

  /** The table of always guessing the commonest class. */
  Confusion ofCommonestGuess() {
    double[][] guessed = new double[counts.length][classes.size()];
    int guess = commonest();
    for (int k = 0; k < counts.length; k++) {
      guessed[k][guess] = actual(k);
    }
    return new Confusion(classes, positive, guessed);
  }
}
