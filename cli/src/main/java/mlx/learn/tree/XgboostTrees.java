package mlx.learn.tree;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import mlx.learn.data.Examples;
import mlx.learn.data.Folds;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.fit.Loss;
import mlx.learn.tree.TreeLearner.TreeKind;
import mlx.runtime.column.Batch;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Feature;
import mlx.runtime.scorer.Link;
import org.jspecify.annotations.Nullable;

/** Grows trees with XGBoost: mlx's settings in its terms, and its trees in mlx's. */
final class XgboostTrees {
  /** Below this many cells, threads cost more than they save. */
  private static final long WORTH_THREADS = 200_000;

  /** Fits that use every core take turns: OpenMP spins, so two at once are slower than in a row. */
  private static final Semaphore ALL_CORES = new Semaphore(1, true);

  private static final int SAMPLE = 1000;

  private static final double RARE = 0.15;

  private final TreeKind kind;
  private final TrainingSet data;
  private final TreeColumns columns;
  private final Hyperparameters settings;
  private final FitContext run;
  private final int width;
  private final XgboostObjective objective;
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
    objective = XgboostObjective.of(kind, data, Loss.of(settings));
    link = objective.link();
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
    // The intercepts are a string that holds a list.
    String[] scores =
        learner
            .at("learner_model_param", "base_score")
            .text()
            .replaceAll("[\\[\\]]", "")
            .split(",", -1);
    double[] base = new double[link.sums(width)];
    for (int k = 0; k < base.length; k++) {
      double score = job.independent() ? 0 : Float.parseFloat(scores[k % scores.length]);
      base[k] = objective.base(score);
    }
    TreeBuilder trees = new TreeBuilder(columns, link, base, job.outputs(), objective.offset());
    for (int t = 0; t < saved.size(); t++) {
      trees.add(
          XgboostNode.root(saved.get(t), columns, job.missing()),
          outputs[t],
          objective.leafScale() / (job.independent() ? saved.size() : 1));
    }
    return trees;
  }

  XgboostJob job(Folds.@Nullable Fold fold, MissingValueEncoding missing) {
    return new XgboostJob(
        parameters(),
        columns,
        missing,
        kind == TreeKind.TREE ? 1 : settings.whole(Hyperparameter.TREES),
        kind != TreeKind.BOOST,
        link == Link.SHARES ? width : 1,
        objective,
        fold,
        fold == null ? 0 : settings.whole(Hyperparameter.EARLY_STOP));
  }

  private Map<String, Object> parameters() {
    Map<String, Object> all = new HashMap<>(objective.parameters(width));
    boolean text = columns.has(Feature.Kind.SPARSE);
    all.put("seed", run.seed());
    all.put("tree_method", "hist");
    all.put("max_depth", settings.whole(Hyperparameter.DEPTH));
    all.put("max_bin", text ? 16 : kind == TreeKind.FOREST ? 128 : 256);
    all.put(
        "min_child_weight",
        data.schema().weighting().ofAtLeast(settings.whole(Hyperparameter.MIN_LEAF))
            * XgboostObjective.rowHessians(kind, data).getMax());
    if (kind != TreeKind.TREE) {
      // A split that may pick any subset of many levels fits their noise.
      all.put("max_cat_threshold", kind == TreeKind.BOOST ? 8 : 16);
    }
    if (kind == TreeKind.BOOST) {
      all.put("eta", settings.number(Hyperparameter.RATE));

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
        double usual = Math.max(root, text ? 0.03 : link == Link.IDENTITY ? 0.6 : 0.3);
        // XGBoost rounds the number of columns down.
        all.put(
            "colsample_bynode",
            Math.min(1, Math.max(usual, (fewestDrawn() + 0.5) / columns.count())));
      }
    }
    return all;
  }

  /**
   * A node whose drawn columns cannot split it becomes a leaf, where scikit-learn would draw again.
   * Drawing this many makes that rare, even on a path that uses up the columns of fewest values.
   */
  private int fewestDrawn() {
    int count = columns.count();
    Batch sample = Examples.join(data.sample(SAMPLE)).features();
    double[] halvings =
        IntStream.range(0, count)
            .filter(c -> columns.feature(c).kind() != Feature.Kind.SPARSE)
            .mapToDouble(
                c ->
                    Math.ceil(
                        log2(
                            (double)
                                Arrays.stream(sample.numbers(columns.owner(c)))
                                    .distinct()
                                    .count())))
            .sorted()
            .toArray();
    // To stop in the last two levels loses little.
    double levels =
        Math.min(
            settings.whole(Hyperparameter.DEPTH),
            log2((double) data.cases() / settings.whole(Hyperparameter.MIN_LEAF)) - 2);
    Arrays.parallelPrefix(halvings, Double::sum);
    long usedUp =
        Math.min(count - 1, Arrays.stream(halvings).filter(needed -> needed <= levels).count());
    int drawn = 0;
    for (double allUsedUp = 1; allUsedUp > RARE; drawn++) {
      allUsedUp *= (double) (usedUp - drawn) / (count - drawn);
    }
    return drawn;
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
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
