package mlx.learn.bayes;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.learn.data.Examples;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Learner;
import mlx.learn.fit.Permutation;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Task;
import mlx.runtime.scorer.BayesScorer;
import mlx.stats.Moments;
import mlx.stats.Sums;

/** Naive Bayes: categorical for levels and flags, normal for numbers, multinomial for words. */
public class BayesLearner implements Learner {
  /**
   * A class's least variance, as a share of the whole; a constant would otherwise veto the rest.
   */
  private static final double LEAST_VARIANCE = 1e-4;

  static final double LEAST_SMOOTHING = 1e-10;

  @Override
  public String name() {
    return "bayes";
  }

  @Override
  public Set<Hyperparameter> hyperparameters() {
    return Set.of(Hyperparameter.SMOOTHING);
  }

  @Override
  public boolean handles(Task task) {
    return task == Task.CLASSIFY;
  }

  @Override
  public Hyperparameters withDefaults(Hyperparameters given, TrainingSet data) {
    return given.orElse(Hyperparameter.SMOOTHING, 1);
  }

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    Hyperparameters settings = withDefaults(given, data);
    double smoothing = Math.max(LEAST_SMOOTHING, settings.number(Hyperparameter.SMOOTHING));
    List<Feature> features = data.features();
    int classes = data.outcome().width();
    List<Boolean> flags = flags(data);
    ClassStatistics evidence =
        data.examples()
            .reduce(
                blocks -> {
                  ClassStatistics part = new ClassStatistics(features, flags, classes);
                  blocks.forEachRemaining(part::add);
                  return part;
                },
                ClassStatistics::add);
    List<double[]> tables = new ArrayList<>();
    for (int f = 0; f < features.size(); f++) {
      tables.add(
          evidence.isNormal(f)
              ? normal(evidence.spreads[f], data.moments().number(f))
              : logShares(evidence.counts[f], classes, smoothing));
    }
    double[] priors =
        IntStream.range(0, classes)
            .mapToDouble(k -> Math.log(Math.max(1e-300, data.moments().classShare(k))))
            .toArray();
    return withImportance(new BayesScorer(priors, tables, flags, null), settings, data, run);
  }

  /** Which features are 0/1 numbers. */
  static List<Boolean> flags(TrainingSet data) {
    return IntStream.range(0, data.features().size())
        .mapToObj(
            f ->
                data.features().get(f).kind() == Feature.Kind.NUMBER
                    && data.moments().number(f).isFlag())
        .toList();
  }

  static void requireCount(double value, Feature text) {
    if (value < 0) {
      throw MlxException.badData(
          "column '" + text.column() + "': bayes needs counts, but it has a negative value",
          "Use --learner logistic.");
    }
  }

  static Fit withImportance(
      BayesScorer scorer, Hyperparameters settings, TrainingSet data, FitContext run) {
    int classes = data.outcome().width();
    return new Fit(
        scorer,
        settings,
        () ->
            Permutation.ofFit(
                scorer, data, run, (f, word) -> contrast(scorer.tables().get(f), word, classes)));
  }

  /** How far apart the classes' log probabilities of a word are. */
  private static double contrast(double[] table, int word, int classes) {
    var logs = Arrays.stream(table, word * classes, (word + 1) * classes).summaryStatistics();
    return logs.getMax() - logs.getMin();
  }

  private static double[] normal(Moments[] byClass, Moments whole) {
    double[] table = new double[2 * byClass.length];
    for (int k = 0; k < byClass.length; k++) {
      Moments values = byClass[k].weight() > 0 ? byClass[k] : whole;
      table[k] = values.centre();
      table[byClass.length + k] =
          Math.max(values.variance(), LEAST_VARIANCE * whole.scale() * whole.scale());
    }
    return table;
  }

  /** Smoothed log shares in each class. An entry that no class has stays 0, as no evidence. */
  private static double[] logShares(double[] counts, int classes, double smoothing) {
    int[] seen =
        IntStream.range(0, counts.length / classes)
            .filter(
                entry ->
                    Arrays.stream(counts, entry * classes, (entry + 1) * classes)
                        .anyMatch(count -> count > 0))
            .toArray();
    double[] table = new double[counts.length];
    for (int k = 0; k < classes; k++) {
      double total = smoothing * seen.length;
      for (int entry : seen) {
        total += counts[entry * classes + k];
      }
      for (int entry : seen) {
        table[entry * classes + k] = Math.log((counts[entry * classes + k] + smoothing) / total);
      }
    }
    return table;
  }

  /** Each feature's weighted counts or spread, in each class. */
  private static final class ClassStatistics implements Serializable {
    private final List<Feature> features;
    private final List<Boolean> flags;
    private final int classes;
    private final double[][] counts;
    private final Moments[][] spreads;

    ClassStatistics(List<Feature> features, List<Boolean> flags, int classes) {
      this.features = features;
      this.flags = flags;
      this.classes = classes;
      counts =
          features.stream()
              .map(feature -> new double[BayesScorer.entries(feature) * classes])
              .toArray(double[][]::new);
      spreads =
          features.stream()
              .map(feature -> Stream.generate(Moments::new).limit(classes).toArray(Moments[]::new))
              .toArray(Moments[][]::new);
    }

    boolean isNormal(int f) {
      return features.get(f).kind() == Feature.Kind.NUMBER && !flags.get(f);
    }

    void add(Examples block) {
      for (int f = 0; f < features.size(); f++) {
        double[] values = block.features().numbers(f);
        boolean normal = isNormal(f);
        for (int r = 0; r < values.length; r++) {
          int label = (int) block.labels()[r];
          if (normal) {
            spreads[f][label].add(values[r], block.weights()[r]);
          } else if (!Double.isNaN(values[r])) {
            int level = (int) values[r];
            counts[f][level * classes + label] += block.weights()[r];
          }
        }
        addWords(f, block);
      }
    }

    private void addWords(int f, Examples block) {
      SparseMatrix words = block.features().entries(f);
      for (int r = 0; r < words.rows(); r++) {
        for (int e = words.starts()[r]; e < words.starts()[r + 1]; e++) {
          requireCount(words.values()[e], features.get(f));
          counts[f][words.indices()[e] * classes + (int) block.labels()[r]] +=
              block.weights()[r] * words.values()[e];
        }
      }
    }

    ClassStatistics add(ClassStatistics other) {
      for (int f = 0; f < features.size(); f++) {
        Sums.add(counts[f], other.counts[f]);
        for (int k = 0; k < classes; k++) {
          spreads[f][k].addAll(other.spreads[f][k]);
        }
      }
      return this;
    }
  }
}
