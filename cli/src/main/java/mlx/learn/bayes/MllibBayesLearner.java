package mlx.learn.bayes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.MllibLearner;
import mlx.runtime.column.Batch;
import mlx.runtime.column.SparseMatrix;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.BayesScorer;
import org.apache.spark.ml.classification.NaiveBayes;
import org.apache.spark.ml.classification.NaiveBayesModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.types.Metadata;

/**
 * MLlib's {@code NaiveBayes}, which gives all its features one distribution. So numbers go to a
 * Gaussian model, with the mean imputed, and levels and words to a multinomial one. Naive Bayes
 * multiplies likelihoods, so the two make one scorer.
 */
public final class MllibBayesLearner extends BayesLearner implements MllibLearner {
  /** The log prior of a class that a fold lacks. */
  private static final double IMPOSSIBLE = -1e300;

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    Hyperparameters settings = withDefaults(given, data);
    List<Feature> features = data.features();
    List<Boolean> flags = flags(data);
    int width = data.outcome().width();
    // MLlib numbers only the classes that it meets.
    int[] classes =
        IntStream.range(0, width).filter(k -> data.moments().classShare(k) > 0).toArray();
    int[] numbers =
        IntStream.range(0, features.size())
            .filter(f -> features.get(f).kind() == Feature.Kind.NUMBER && !flags.get(f))
            .toArray();
    double[] imputed =
        IntStream.range(0, features.size())
            .mapToDouble(f -> data.moments().number(f).centre())
            .toArray();
    List<double[]> tables =
        features.stream().map(feature -> new double[BayesScorer.entries(feature) * width]).toList();
    double[] priors = new double[width];
    Arrays.fill(priors, IMPOSSIBLE);
    NaiveBayes estimator =
        new NaiveBayes()
            .setSmoothing(Math.max(LEAST_SMOOTHING, settings.number(Hyperparameter.SMOOTHING)))
            .setWeightCol(WEIGHT);
    if (numbers.length > 0) {
      // MLlib adds a share of the largest variance to all, so they must be on one scale.
      double[] scales =
          Arrays.stream(numbers).mapToDouble(f -> data.moments().number(f).scale()).toArray();
      RowVectors vectors = batch -> r -> values(batch, r, numbers, imputed, scales);
      NaiveBayesModel model =
          estimator
              .setModelType("gaussian")
              .fit(MllibLearner.rows(data, vectors, Metadata.empty(), run));
      for (int c = 0; c < numbers.length; c++) {
        double[] table = tables.get(numbers[c]);
        Arrays.fill(table, width, 2 * width, 1);
        for (int k = 0; k < classes.length; k++) {
          priors[classes[k]] = model.pi().apply(k);
          table[classes[k]] = model.theta().apply(k, c) * scales[c];
          table[width + classes[k]] =
              Math.max(Double.MIN_NORMAL, model.sigma().apply(k, c) * scales[c] * scales[c]);
        }
      }
    }
    CountColumns counts = CountColumns.of(data, flags);
    if (counts.size() > 0) {
      NaiveBayesModel model =
          estimator
              .setModelType("multinomial")
              .fit(
                  MllibLearner.rows(
                      data, batch -> r -> counts.row(batch, r), Metadata.empty(), run));
      for (int k = 0; k < classes.length; k++) {
        priors[classes[k]] = model.pi().apply(k);
        for (int f = 0; f < features.size(); f++) {
          int[] columns = counts.columns()[f];
          for (int entry = 0; entry < columns.length; entry++) {
            tables.get(f)[entry * width + classes[k]] =
                columns[entry] < 0 ? 0 : model.theta().apply(k, columns[entry]);
          }
        }
      }
    }
    return withImportance(new BayesScorer(priors, tables, flags, imputed), settings, data, run);
  }

  private static Vector values(
      Batch batch, int row, int[] numbers, double[] imputed, double[] scales) {
    double[] values = new double[numbers.length];
    for (int c = 0; c < values.length; c++) {
      double value = batch.numbers(numbers[c])[row];
      values[c] = (Double.isNaN(value) ? imputed[numbers[c]] : value) / scales[c];
    }
    return Vectors.dense(values);
  }

  /**
   * The multinomial model's columns.
   *
   * @param columns for each feature, that of each word or level; -1 for a level that no row has,
   *     whose smoothed count would favour the rarest class
   */
  private record CountColumns(List<Feature> features, int[][] columns, int size)
      implements Serializable {
    static CountColumns of(TrainingSet data, List<Boolean> flags) {
      int[][] columns = new int[flags.size()][];
      int size = 0;
      for (int f = 0; f < columns.length; f++) {
        Feature feature = data.features().get(f);
        boolean gaussian = feature.kind() == Feature.Kind.NUMBER && !flags.get(f);
        columns[f] = new int[gaussian ? 0 : BayesScorer.entries(feature)];
        for (int entry = 0; entry < columns[f].length; entry++) {
          boolean unseen =
              feature.kind() == Feature.Kind.CATEGORY && data.moments().rowsAtLevel(f, entry) == 0;
          columns[f][entry] = unseen ? -1 : size++;
        }
      }
      return new CountColumns(data.features(), columns, size);
    }

    Vector row(Batch batch, int row) {
      IntStream.Builder indices = IntStream.builder();
      DoubleStream.Builder values = DoubleStream.builder();
      for (int f = 0; f < columns.length; f++) {
        if (features.get(f).kind() == Feature.Kind.SPARSE) {
          SparseMatrix words = batch.entries(f);
          for (int e = words.starts()[row]; e < words.starts()[row + 1]; e++) {
            requireCount(words.values()[e], features.get(f));
            indices.add(columns[f][words.indices()[e]]);
            values.add(words.values()[e]);
          }
        } else if (columns[f].length > 0 && !Double.isNaN(batch.numbers(f)[row])) {
          indices.add(columns[f][(int) batch.numbers(f)[row]]);
          values.add(1);
        }
      }
      return Vectors.sparse(size, indices.build().toArray(), values.build().toArray());
    }
  }
}
