package mlx.learn.data;

import java.io.Serializable;
import java.util.List;
import mlx.engine.Partitions;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Feature;
import mlx.stats.Moments;
import mlx.stats.Sums;

/** Counts, means and spreads of a training set's features and labels, from one pass. */
public final class TrainingMoments implements Serializable {
  private final Moments[] numbers;
  private final double[][] counts;
  private final double[][] sums;
  private final double[][] squares;
  private final Moments label = new Moments();
  private final double[] classWeights;
  private final double[] classRows;
  private long rows;

  private TrainingMoments(List<Feature> features, int width) {
    numbers = features.stream().map(feature -> new Moments()).toArray(Moments[]::new);
    counts =
        features.stream()
            .map(
                feature ->
                    new double
                        [feature.kind() == Feature.Kind.CATEGORY
                            ? feature.levels().size() + 2
                            : wordsOf(feature)])
            .toArray(double[][]::new);
    sums = features.stream().map(feature -> new double[wordsOf(feature)]).toArray(double[][]::new);
    squares =
        features.stream().map(feature -> new double[wordsOf(feature)]).toArray(double[][]::new);
    classWeights = new double[width];
    classRows = new double[width];
  }

  private static int wordsOf(Feature feature) {
    return feature.kind() == Feature.Kind.SPARSE ? feature.size() : 0;
  }

  static TrainingMoments of(Partitions<Examples> examples, List<Feature> features, int width) {
    return examples.reduce(
        blocks -> {
          TrainingMoments moments = new TrainingMoments(features, width);
          blocks.forEachRemaining(block -> moments.add(block, features));
          return moments;
        },
        TrainingMoments::add);
  }

  private void add(Examples block, List<Feature> features) {
    rows += block.size();
    for (int r = 0; r < block.size(); r++) {
      label.add(block.labels()[r], block.weights()[r]);
      int position = classRows.length == 1 ? 0 : (int) block.labels()[r];
      classWeights[position] += block.weights()[r];
      classRows[position]++;
    }
    for (int f = 0; f < numbers.length; f++) {
      boolean category = features.get(f).kind() == Feature.Kind.CATEGORY;
      for (double value : block.features().numbers(f)) {
        if (category) {
          counts[f][Double.isNaN(value) ? 0 : (int) value + 1]++;
        } else {
          numbers[f].add(value, 1);
        }
      }
      SparseMatrix words = block.features().entries(f);
      for (int e = 0; e < words.indices().length; e++) {
        double value = words.values()[e];
        counts[f][words.indices()[e]]++;
        sums[f][words.indices()[e]] += value;
        squares[f][words.indices()[e]] += value * value;
      }
    }
  }

  private TrainingMoments add(TrainingMoments other) {
    rows += other.rows;
    label.addAll(other.label);
    Sums.add(classWeights, other.classWeights);
    Sums.add(classRows, other.classRows);
    for (int f = 0; f < numbers.length; f++) {
      numbers[f].addAll(other.numbers[f]);
      Sums.add(counts[f], other.counts[f]);
      Sums.add(sums[f], other.sums[f]);
      Sums.add(squares[f], other.squares[f]);
    }
    return this;
  }

  long rows() {
    return rows;
  }

  /** The labels, weighted. */
  public Moments label() {
    return label;
  }

  long rowsOfClass(int position) {
    return (long) classRows[position];
  }

  /** A class's share of the weight. */
  public double classShare(int position) {
    return classWeights[position] / label.weight();
  }

  /** The values of a number that are present, unweighted. */
  public Moments number(int feature) {
    return numbers[feature];
  }

  /** The rows with this code of a category, where -1 is a missing value. */
  public long rowsAtLevel(int feature, int code) {
    return (long) counts[feature][code + 1];
  }

  /** The rows in which this entry of a sparse feature is not zero. */
  public long rowsWithWord(int feature, int entry) {
    return (long) counts[feature][entry];
  }

  /** The standard deviation of this entry of a sparse feature, zeros included. */
  public double wordDeviation(int feature, int entry) {
    double mean = sums[feature][entry] / rows;
    return Math.sqrt(Math.max(0, squares[feature][entry] / rows - mean * mean));
  }
}
