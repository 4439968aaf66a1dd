package mlx.learn.linear;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import mlx.engine.Partitions;
import mlx.learn.data.TrainingMoments;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.Designs;
import mlx.learn.fit.Expanded;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Learner;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.scorer.LinearScorer;
import mlx.runtime.scorer.Link;

/**
 * Logistic and linear regression. It minimises the mean loss plus {@code penalty} times an elastic
 * net of the standardised coefficients, which is MLlib's objective; tests hold it to MLlib's
 * answer.
 */
public class LinearLearner implements Learner {
  /**
   * The most parameters for which a Hessian pays, and the most that standard errors are given for.
   */
  private static final int NEWTON_PAYS = 700;

  private static final int NEWTON_LIMIT = 3000;

  /** A standardised log odds with an error above this has run off to infinity. */
  private static final double SEPARATED = 1e3;

  private final Task task;

  public LinearLearner(Task task) {
    this.task = task;
  }

  @Override
  public String name() {
    return task == Task.CLASSIFY ? "logistic" : "linear";
  }

  @Override
  public Set<Hyperparameter> hyperparameters() {
    return Set.of(Hyperparameter.PENALTY, Hyperparameter.L1_RATIO, Hyperparameter.ITERATIONS);
  }

  @Override
  public boolean handles(Task other) {
    return task == other;
  }

  @Override
  public boolean usesInteractions() {
    return true;
  }

  static Hyperparameters withDefaults(Hyperparameters given, TrainingSet data) {
    return given
        .orElse(Hyperparameter.PENALTY, 1.0 / data.rows())
        .orElse(Hyperparameter.L1_RATIO, 0)
        .orElse(Hyperparameter.ITERATIONS, 1000);
  }

  static Link link(Outcome outcome) {
    return outcome.width() == 1 ? Link.IDENTITY : outcome.twoClasses() ? Link.LOGIT : Link.SOFTMAX;
  }

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    Hyperparameters settings = withDefaults(given, data);
    Design design = Designs.withContrasts(data);
    Link link = link(data.outcome());
    LinearLoss loss =
        new LinearLoss(
            link,
            design.width(data.features()),
            link.sums(data.outcome().width()),
            data.moments().label().weight());
    double penalty = settings.number(Hyperparameter.PENALTY);
    double lasso = penalty * settings.number(Hyperparameter.L1_RATIO);
    int iterations = settings.whole(Hyperparameter.ITERATIONS);
    boolean intercept = data.schema().intercept();
    int[] free = free(loss, intercept, penalty == 0);
    double[] start = start(loss, data);
    double[] weights;
    double[] errors = {};
    long freedom = 0;
    boolean converged;
    try (Partitions<Expanded> rows = Expanded.of(data, design)) {
      if (lasso == 0 && loss.size() <= (penalty == 0 ? NEWTON_LIMIT : NEWTON_PAYS)) {
        Newton.Optimum solution =
            new Newton(loss, rows, penalty).minimise(start, free, Math.min(iterations, 100), run);
        weights = solution.parameters();
        converged = solution.converged();
        if (penalty == 0) {
          freedom = task == Task.REGRESS ? data.rows() - solution.estimable().length : 0;
          errors = standardErrors(solution, loss, design, data.features(), freedom, run);
          noteRedundant(free.length - solution.estimable().length, run);
        }
      } else {
        double tolerance = loss.size() <= NEWTON_PAYS ? 1e-15 : 1e-8;
        QuasiNewton.Solution solution =
            new QuasiNewton(loss, rows, penalty - lasso, lasso, free)
                .minimise(start, iterations, tolerance, run);
        weights = solution.parameters();
        converged = solution.converged();
        if (penalty == 0) {
          run.notes()
              .note(
                  "no standard errors: the model has more than "
                      + Words.count(NEWTON_LIMIT, "coefficient"));
        }
      }
    }
    LinearScorer scorer =
        new LinearScorer(design, link, weights, intercept, errors, Math.max(0, freedom));
    return checked(scorer, converged, settings, data, run);
  }

  static Fit checked(
      LinearScorer scorer,
      boolean converged,
      Hyperparameters settings,
      TrainingSet data,
      FitContext run) {
    if (!Arrays.stream(scorer.weights()).allMatch(Double::isFinite)) {
      throw MlxException.badData(
          "the fit overflowed", "Look for huge values with mlx describe, and rescale them.");
    }
    if (!converged) {
      run.notes().warn("the fit did not converge; raise --iterations or --penalty");
    }
    return new Fit(scorer, settings, () -> LinearImportance.of(scorer, data));
  }

  /**
   * The parameters to fit, each intercept first. Softmax sums matter only up to a shift, so with no
   * penalty to choose one, the first class's stay at zero.
   */
  private static int[] free(LinearLoss loss, boolean intercept, boolean unpenalised) {
    int stride = loss.columns() + 1;
    return IntStream.range(loss.link() == Link.SOFTMAX && unpenalised ? 1 : 0, loss.outputs())
        .flatMap(
            k ->
                IntStream.range(intercept ? -1 : 0, loss.columns())
                    .map(c -> k * stride + (c < 0 ? loss.columns() : c)))
        .toArray();
  }

  /** The best model that has only intercepts. */
  private static double[] start(LinearLoss loss, TrainingSet data) {
    double[] start = new double[loss.size()];
    TrainingMoments moments = data.moments();
    for (int k = 0; k < loss.outputs() && data.schema().intercept(); k++) {
      int position = loss.link() == Link.LOGIT ? 1 : k;
      start[k * (loss.columns() + 1) + loss.columns()] =
          loss.link() == Link.IDENTITY
              ? moments.label().mean()
              : Math.log((moments.classShare(position) + 1e-9) / (moments.classShare(0) + 1e-9));
    }
    return start;
  }

  /** The errors on the features' own scale, where the intercept takes a part of each centre. */
  private double[] standardErrors(
      Newton.Optimum solution,
      LinearLoss loss,
      Design design,
      List<Feature> features,
      long freedom,
      FitContext run) {
    double dispersion =
        task == Task.CLASSIFY
            ? 1 / loss.totalWeight()
            : freedom > 0 ? 2 * solution.loss() / freedom : Double.POSITIVE_INFINITY;
    int[] starts = design.starts(features);
    double[] scales = new double[loss.columns()];
    double[] centres = new double[loss.columns()];
    for (int t = 0; t < design.terms().size(); t++) {
      Arrays.fill(scales, starts[t], starts[t + 1], design.terms().get(t).scale());
      Arrays.fill(centres, starts[t], starts[t + 1], design.terms().get(t).centre());
    }
    double[] errors = new double[loss.size()];
    Arrays.fill(errors, Double.NaN);
    boolean separated = false;
    for (int parameter : solution.estimable()) {
      int column = parameter % (loss.columns() + 1);
      double[] combination = new double[loss.size()];
      combination[parameter] = 1;
      for (int c = 0; loss.isIntercept(parameter) && c < loss.columns(); c++) {
        combination[parameter - column + c] = -centres[c] / scales[c];
      }
      double variance = solution.curvature().quadratic(combination);
      double error = variance > 0 ? Math.sqrt(dispersion * variance) : Double.POSITIVE_INFINITY;
      errors[parameter] = loss.isIntercept(parameter) ? error : error / scales[column];
      separated |= task == Task.CLASSIFY && !loss.isIntercept(parameter) && error > SEPARATED;
    }
    if (separated) {
      run.notes()
          .warn(
              "some features separate the classes perfectly, so their coefficients have no finite"
                  + " estimate; use a --penalty above 0");
    }
    return errors;
  }

  private static void noteRedundant(int count, FitContext run) {
    if (count > 0) {
      run.notes()
          .warn(
              "no estimate for "
                  + Words.count(count, "coefficient")
                  + ": earlier terms already hold the same information (collinear)");
    }
  }
}
