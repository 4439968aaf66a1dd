package mlx.learn.linear;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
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
import mlx.learn.fit.Loss;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Design;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.scorer.LinearScorer;
import mlx.runtime.scorer.Link;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Logistic and linear regression, and GLMs with a log link. It minimises the mean loss plus {@code
 * penalty} times an elastic net of the standardised coefficients, which is MLlib's objective; tests
 * hold it to MLlib's answer.
 */
public class LinearLearner implements Learner {
  /**
   * The most parameters for which a Hessian pays, and the most that standard errors are given for.
   */
  private static final int NEWTON_PAYS = 700;

  private static final int NEWTON_LIMIT = 3000;

  /** A Hessian costs a gradient for each class, which L-BFGS's many more passes do not. */
  private static final int NEWTON_CLASSES = 4;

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
    Set<Hyperparameter> all =
        EnumSet.of(Hyperparameter.PENALTY, Hyperparameter.L1_RATIO, Hyperparameter.ITERATIONS);
    if (task == Task.REGRESS && !runsOnSpark()) {
      all.add(Hyperparameter.LOSS);
    }
    return all;
  }

  @Override
  public boolean takesOffset() {
    return !runsOnSpark();
  }

  @Override
  public void check(Hyperparameters settings, Outcome outcome) {
    Loss loss = Loss.of(settings);
    if (!loss.hasLogLink() && !loss.equals(Loss.SQUARED)) {
      throw MlxException.usage(
          "linear cannot take --loss " + loss,
          "Give squared, poisson, gamma or tweedie; or use --learner boost.");
    }
  }

  @Override
  public boolean handles(Task other) {
    return task == other;
  }

  @Override
  public boolean usesInteractions() {
    return true;
  }

  @Override
  public Hyperparameters withDefaults(Hyperparameters given, TrainingSet data) {
    // A deviance has the target's units to this power, while its coefficients have none.
    Loss loss = Loss.of(given);
    double unit =
        loss.hasLogLink() ? Math.pow(data.moments().label().mean(), 2 - loss.parameter()) : 1;
    return given
        .orElse(Hyperparameter.PENALTY, unit / data.cases())
        .orElse(Hyperparameter.L1_RATIO, 0)
        .orElse(Hyperparameter.ITERATIONS, 1000);
  }

  @Override
  public Fit fit(TrainingSet data, Hyperparameters given, FitContext run) {
    Hyperparameters settings = withDefaults(given, data);
    double penalty = settings.number(Hyperparameter.PENALTY);
    SymmetricDesign designs = SymmetricDesign.of(data, penalty > 0);
    Design design = designs.fitted();
    Loss family = Loss.of(settings);
    Link link = family.link(data.outcome());
    LinearLoss loss =
        new LinearLoss(
            link,
            family.parameter(),
            design.width(data.features()),
            link.sums(data.outcome().width()),
            data.moments().label().weight());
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
      if (penalty == 0
          ? loss.size() <= NEWTON_LIMIT
          : lasso == 0 && loss.size() <= NEWTON_PAYS && loss.outputs() <= NEWTON_CLASSES) {
        Newton.Optimum solution =
            new Newton(loss, rows, penalty).minimise(start, free, Math.min(iterations, 100), run);
        weights = solution.parameters();
        converged = solution.converged();
        if (penalty == 0) {
          freedom = data.cases() - solution.estimable().length;
          errors = StandardErrors.of(solution, loss, design, data, freedom);
          warnOfLostEstimates(solution, free.length, run);
        }
      } else {
        double tolerance = loss.size() > NEWTON_PAYS ? 1e-8 : lasso > 0 ? 1e-15 : 1e-12;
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
        new LinearScorer(
            designs.stated(),
            link,
            designs.restate(weights),
            intercept,
            errors,
            link == Link.IDENTITY ? Math.max(0, freedom) : 0);
    return checked(withOffset(scorer, data), converged, settings, data, run);
  }

  /** Adds any offset as a last term, whose weight is 1 with no error. */
  private static LinearScorer withOffset(LinearScorer scorer, TrainingSet data) {
    Integer offset = data.schema().offset();
    if (offset == null) {
      return scorer;
    }
    List<Design.Term> terms = new ArrayList<>(scorer.design().terms());
    terms.add(new Design.Term(List.of(Designs.factor(data, offset, false)), 0, 1));
    return new LinearScorer(
        new Design(terms),
        scorer.link(),
        beforeLast(scorer.weights(), 1),
        scorer.intercept(),
        beforeLast(scorer.stdErrors(), 0),
        scorer.freedom());
  }

  private static double[] beforeLast(double[] values, double more) {
    return values.length == 0 ? values : ArrayUtils.insert(values.length - 1, values, more);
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
    Integer offset = data.schema().offset();
    double shift = offset == null ? 0 : moments.number(offset).mean();
    for (int k = 0; k < loss.outputs() && data.schema().intercept(); k++) {
      int position = loss.link() == Link.LOGIT ? 1 : k;
      double sum =
          switch (loss.link()) {
            case IDENTITY -> moments.label().mean();
            case LOG -> Math.log(moments.label().mean());
            default ->
                Math.log((moments.classShare(position) + 1e-9) / (moments.classShare(0) + 1e-9));
          };
      start[k * (loss.columns() + 1) + loss.columns()] = sum - shift;
    }
    return start;
  }

  private void warnOfLostEstimates(Newton.Optimum solution, int free, FitContext run) {
    if (solution.runsAway()) {
      run.notes()
          .warn(
              "some features separate "
                  + (task == Task.CLASSIFY ? "the classes" : "the zeros")
                  + " perfectly, so their coefficients have no finite estimate; use a --penalty above 0");
    }
    int count = free - solution.estimable().length;
    if (count > 0) {
      run.notes()
          .warn(
              "no estimate for "
                  + Words.count(count, "coefficient")
                  + ": earlier terms already hold the same information (collinear)");
    }
  }
}
