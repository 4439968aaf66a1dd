package mlx.learn.tree;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ml.dmlc.xgboost4j.LabeledPoint;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;
import mlx.learn.data.Examples;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.Loss;
import mlx.runtime.feature.Feature;
import org.jspecify.annotations.Nullable;

/**
 * What one XGBoost worker does, in this JVM or in a barrier task. It grows one round at a time,
 * since XGBoost cannot be interrupted.
 *
 * @param parameters XGBoost's own, by their names
 * @param independent whether each tree fits the labels themselves, as in a forest
 * @param outputs for independent trees, how many values a leaf has
 * @param fold the rows for early stopping, if that is the job
 */
record XgboostJob(
    Map<String, Object> parameters,
    TreeColumns columns,
    MissingValueEncoding missing,
    int rounds,
    boolean independent,
    int outputs,
    XgboostObjective objective,
    Folds.@Nullable Fold fold,
    int patience)
    implements Serializable {

  /**
   * What came of it.
   *
   * @param model the booster as UBJSON; empty after early stopping
   */
  record SavedBooster(byte[] model, int bestRounds) implements Serializable {}

  /** Runs the job on the blocks, which it may ask for twice, and calls back before each round. */
  SavedBooster run(Supplier<Stream<Examples>> blocks, int threads, Runnable eachRound) {
    DMatrix training = null;
    DMatrix validation = null;
    Booster booster = null;
    try {
      XgboostLibrary.prepareThread(threads);
      try (Stream<Examples> all = blocks.get()) {
        training = matrix(all, fold == null ? (block, row) -> true : fold.training());
      }
      if (fold != null) {
        try (Stream<Examples> all = blocks.get()) {
          validation = matrix(all, fold.validation());
        }
      }
      Gradients fixed = independent ? gradients(training) : null;
      Map<String, Object> all = new HashMap<>(parameters);
      all.put("nthread", threads);
      booster =
          XGBoost.train(
              training,
              all,
              0,
              validation == null ? Map.of() : Map.of("validation", validation),
              null,
              null);
      int best = 0;
      double bestLoss = Double.POSITIVE_INFINITY;
      for (int round = 0;
          round < rounds && (validation == null || round - best <= patience);
          round++) {
        eachRound.run();
        Gradients own = objective.loss().isRobust() ? robust(training, booster) : fixed;
        if (own == null) {
          booster.update(training, round);
        } else {
          booster.boost(training, round, own.first(), own.second());
        }
        double loss = validation == null ? -round : loss(booster, validation, round);
        best = loss < bestLoss ? round : best;
        bestLoss = loss < bestLoss ? loss : bestLoss;
      }
      return new SavedBooster(
          validation == null ? booster.toByteArray("ubj") : new byte[0], best + 1);
    } catch (XGBoostError e) {
      throw XgboostLibrary.failed(e);
    } finally {
      if (booster != null) {
        booster.dispose();
      }
      for (DMatrix matrix : new DMatrix[] {training, validation}) {
        if (matrix != null) {
          matrix.dispose();
        }
      }
    }
  }

  private static double loss(Booster booster, DMatrix validation, int round) throws XGBoostError {
    String line = booster.evalSet(new DMatrix[] {validation}, new String[] {"validation"}, round);
    return line.contains("nan")
        ? Double.NaN
        : Double.parseDouble(line.substring(line.lastIndexOf(':') + 1));
  }

  private DMatrix matrix(Stream<Examples> blocks, TrainingSet.RowTest choice) throws XGBoostError {
    DoubleStream.Builder margins = DoubleStream.builder();
    Iterator<LabeledPoint> points =
        blocks
            .flatMap(
                block ->
                    IntStream.range(0, block.size())
                        .filter(row -> choice.keeps(block, row))
                        .mapToObj(
                            row -> {
                              if (objective.hasMargins()) {
                                margins.add(objective.margin(block, row));
                              }
                              return point(block, row);
                            }))
            .iterator();
    DMatrix matrix =
        points.hasNext()
            ? new DMatrix(points, null, Float.NaN)
            : new DMatrix(new float[0], 0, missing.count(), Float.NaN);
    if (objective.hasMargins()) {
      matrix.setBaseMargin(TreeBuilder.floats(margins));
    }
    if (columns.has(Feature.Kind.CATEGORY)) {
      matrix.setFeatureTypes(
          IntStream.range(0, missing.count())
              .mapToObj(
                  c ->
                      columns.feature(missing.source(c)).kind() == Feature.Kind.CATEGORY
                          ? "c"
                          : "q")
              .toArray(String[]::new));
    }
    return matrix;
  }

  private LabeledPoint point(Examples block, int row) {
    TreeColumns.RowEntries cells = missing.fill(columns.row(block.features(), row));
    return new LabeledPoint(
        objective.label(block, row),
        missing.count(),
        cells.columns(),
        cells.values(),
        (float) block.weights()[row]);
  }

  private Gradients robust(DMatrix matrix, Booster booster) throws XGBoostError {
    float[][] fitted = booster.predict(matrix, true);
    float[] errors = matrix.getLabel();
    for (int r = 0; r < errors.length; r++) {
      errors[r] = fitted[r][0] - errors[r];
    }
    return objective.loss().family() == Loss.Family.HUBER
        ? Gradients.ofHuber(errors, matrix.getWeight())
        : Gradients.ofQuantile(errors, matrix.getWeight(), objective.loss().parameter());
  }

  private Gradients gradients(DMatrix matrix) throws XGBoostError {
    Gradients fixed = Gradients.ofIndependentTrees(matrix.getLabel(), matrix.getWeight(), outputs);
    if (outputs > 1) {
      // XGBoost takes the number of outputs from the shape of the labels, which go unused.
      matrix.setLabel(new float[fixed.first().length]);
    }
    return fixed;
  }
}
