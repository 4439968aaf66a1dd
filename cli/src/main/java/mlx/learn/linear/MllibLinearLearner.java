package mlx.learn.linear;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Loss;
import mlx.learn.fit.MllibLearner;
import mlx.runtime.feature.Task;
import mlx.runtime.scorer.LinearScorer;
import mlx.runtime.scorer.Link;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** MLlib's {@code LogisticRegression} and {@code LinearRegression}, on the same design matrix. */
public final class MllibLinearLearner extends LinearLearner implements MllibLearner {
  /** Stands for the infinite intercept that MLlib gives a fold with only one class. */
  private static final double CERTAIN = 1000;

  public MllibLinearLearner(Task task) {
    super(task);
  }

  /** MLlib divides a regression's ridge by the target's deviation, which the default undoes. */
  @Override
  public Hyperparameters withDefaults(Hyperparameters given, TrainingSet data) {
    double unit = data.outcome().width() == 1 ? data.moments().label().scale() : 1;
    return super.withDefaults(given.orElse(Hyperparameter.PENALTY, unit / data.cases()), data);
  }

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    Hyperparameters settings = withDefaults(given, data);
    double penalty = settings.number(Hyperparameter.PENALTY);
    int iterations = settings.whole(Hyperparameter.ITERATIONS);
    boolean intercept = data.schema().intercept();
    SymmetricDesign designs = SymmetricDesign.of(data, penalty > 0);
    Dataset<Row> rows = MllibLearner.rows(data, designs.fitted(), run);
    Link link = Loss.SQUARED.link(data.outcome());
    DoubleStream.Builder weights = DoubleStream.builder();
    int used;
    if (link == Link.IDENTITY) {
      LinearRegressionModel model =
          new LinearRegression()
              .setRegParam(penalty)
              .setElasticNetParam(settings.number(Hyperparameter.L1_RATIO))
              .setMaxIter(iterations)
              .setFitIntercept(intercept)
              .setWeightCol(WEIGHT)
              .fit(rows);
      Arrays.stream(model.coefficients().toArray()).forEach(weights);
      weights.add(model.intercept());
      used = model.summary().totalIterations();
    } else {
      LogisticRegressionModel model =
          new LogisticRegression()
              .setRegParam(penalty)
              .setElasticNetParam(settings.number(Hyperparameter.L1_RATIO))
              .setMaxIter(iterations)
              .setFitIntercept(intercept)
              .setWeightCol(WEIGHT)
              .fit(rows);
      for (int k = 0; k < model.interceptVector().size(); k++) {
        for (int c = 0; c < model.numFeatures(); c++) {
          weights.add(model.coefficientMatrix().apply(k, c));
        }
        double constant = model.interceptVector().apply(k);
        weights.add(Double.isInfinite(constant) ? Math.copySign(CERTAIN, constant) : constant);
      }
      used = model.summary().totalIterations();
    }
    if (penalty == 0) {
      run.notes().note("no standard errors with --engine mllib");
    }
    LinearScorer scorer =
        new LinearScorer(
            designs.stated(),
            link,
            designs.restate(weights.build().toArray()),
            intercept,
            new double[0],
            0);
    return checked(scorer, used < iterations, settings, data, run);
  }
}
