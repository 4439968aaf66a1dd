package mlx.learn.tree;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.tree.TreeLearner.TreeKind;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Task;
import mlx.runtime.scorer.Link;
import mlx.stats.Moments;
import org.jspecify.annotations.Nullable;

/** Grows trees with XGBoost: mlx's settings in its terms, and its trees in mlx's. */
final class XgboostTrees {
  /** Below this many cells, threads cost more than they save. */
  private static final long WORTH_THREADS = 200_000;

  /** Fits that use every core take turns: OpenMP spins, so two at once are slower than in a row. */
  private static final Semaphore ALL_CORES = new Semaphore(1, true);

  private final TreeKind kind;
  private final TrainingSet data;
  private final TreeColumns columns;
  private final Hyperparameters settings;
  private final FitContext run;
  private final int width;
  private final Link link;

  XgboostTrees(
      TreeKind kind,
      TrainingSet data,
      TreeColumns columns,
      Hyperparameters settings,
      FitContext run) {
    this.kind = kind;
    this.data = data;
    this.columns = columns;
    this.settings = settings;
    this.run = run;
    width = data.outcome().width();
    if (data.outcome().task() == Task.REGRESS) {
      link = Link.IDENTITY;
    } else if (kind == TreeKind.BOOST) {
      link = width == 2 ? Link.LOGIT : Link.SOFTMAX;
    } else {
      link = width == 2 ? Link.SHARE : Link.SHARES;
    }
  }

  /** The number of rounds after which the loss on the fold's validation rows is least. */
  int bestRounds(Folds.Fold fold) {
    return execute(job(fold, MissingValueEncoding.of(data, columns))).bestRounds();
  }

  TreeBuilder grow() {
    XgboostJob job = job(null, MissingValueEncoding.of(data, columns));
    return convert(job, execute(job).model());
  }

  TreeBuilder convert(XgboostJob job, byte[] model) {
    Ubjson learner = Ubjson.parse(model).at("learner");
    List<Ubjson> saved = learner.at("gradient_booster", "model", "trees").items();
    int[] outputs = learner.at("gradient_booster", "model", "tree_info").ints();
    // The intercepts are a string that holds a list. For two classes, it is a probability.
    String[] scores =
        learner
            .at("learner_model_param", "base_score")
            .text()
            .replaceAll("[\\[\\]]", "")
            .split(",", -1);
    double[] base = new double[link.sums(width)];
    for (int k = 0; k < base.length; k++) {
      double score = job.independent() ? 0 : Float.parseFloat(scores[k % scores.length]);
      base[k] =
          link == Link.LOGIT ? Math.log(score / (1 - score)) : job.centre() + job.scale() * score;
    }
    TreeBuilder trees = new TreeBuilder(columns, link, base, job.outputs());
    for (int t = 0; t < saved.size(); t++) {
      trees.add(
          XgboostNode.root(saved.get(t), columns, job.missing()),
          outputs[t],
          job.scale() / (job.independent() ? saved.size() : 1));
    }
    return trees;
  }

  XgboostJob job(Folds.@Nullable Fold fold, MissingValueEncoding missing) {
    Moments label = data.moments().label();
    // Floats would lose a large mean's digits, and XGBoost's least gain is on a fixed scale.
    boolean standardise = link == Link.IDENTITY;
    return new XgboostJob(
        parameters(),
        columns,
        missing,
        kind == TreeKind.TREE ? 1 : settings.whole(Hyperparameter.TREES),
        kind != TreeKind.BOOST,
        link == Link.SHARES ? width : 1,
        standardise ? label.mean() : 0,
        standardise ? label.scale() : 1,
        data.rows() / label.weight(),
        fold,
        fold == null ? 0 : settings.whole(Hyperparameter.EARLY_STOP));
  }

  private Map<String, Object> parameters() {
    Map<String, Object> all = new HashMap<>();
    boolean text = columns.has(Feature.Kind.SPARSE);
    all.put("seed", run.seed());
    all.put("tree_method", "hist");
    all.put("max_depth", settings.whole(Hyperparameter.DEPTH));
    all.put("max_bin", text ? 16 : kind == TreeKind.FOREST ? 128 : 256);
    all.put("min_child_weight", (settings.whole(Hyperparameter.MIN_LEAF) - 0.5) * rowHessian());
    all.put(
        "objective",
        link == Link.LOGIT
            ? "binary:logistic"
            : link == Link.SOFTMAX ? "multi:softprob" : "reg:squarederror");
    if (kind != TreeKind.TREE) {
      // A split that may pick any subset of many levels fits their noise.
      all.put("max_cat_threshold", kind == TreeKind.BOOST ? 8 : 16);
    }
    if (kind == TreeKind.BOOST) {
      all.put("eta", settings.number(Hyperparameter.RATE));
      if (link == Link.SOFTMAX) {
        all.put("num_class", width);
      }
      return all;
    }
    all.put("eta", 1);
    all.put("lambda", 1e-9);
    all.put("base_score", 0);
    if (link == Link.SHARES) {
      all.put("multi_strategy", "multi_output_tree");
    }
    if (kind == TreeKind.FOREST) {
      // The share of the rows that a bootstrap sample holds.
      all.put("subsample", 0.632);
      double root = 1 / Math.sqrt(columns.count());
      if (text
          && !columns.has(Feature.Kind.CATEGORY)
          && link != Link.SHARES
          && !run.engine().cluster().isRemote()) {
        // A histogram of every word at every node would cost far more than sorting the few drawn.
        all.put("tree_method", "exact");
        all.put("colsample_bylevel", Math.max(root, 0.03));
      } else {
        all.put(
            "colsample_bynode", Math.max(root, text ? 0.03 : link == Link.IDENTITY ? 0.6 : 0.3));
      }
    }
    return all;
  }

  /**
   * XGBoost's min_child_weight counts second derivatives, not rows; this is a row's in round one.
   */
  private double rowHessian() {
    double least = 1;
    for (int k = 0; kind == TreeKind.BOOST && width > 1 && k < width; k++) {
      double share = data.moments().classShare(k);
      least = share > 0 ? Math.min(least, share * (1 - share)) : least;
    }
    return least;
  }

  private XgboostJob.SavedBooster execute(XgboostJob job) {
    if (run.engine().cluster().isRemote()) {
      return XgboostBarrier.run(job, data, run);
    }
    int threads = data.rows() * columns.count() < WORTH_THREADS ? 1 : run.threads();
    if (threads > 1) {
      awaitTurn();
    }
    try (FitContext.Rounds rounds = run.rounds("trees", job.rounds())) {
      return job.run(data.examples()::oneByOne, threads, rounds::next);
    } finally {
      if (threads > 1) {
        ALL_CORES.release();
      }
    }
  }

  private void awaitTurn() {
    try {
      while (!ALL_CORES.tryAcquire(100, TimeUnit.MILLISECONDS)) {
        run.check();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw MlxException.interrupted().causedBy(e);
    }
  }
}
