package mlx.learn;

import java.util.List;
import java.util.stream.Stream;
import mlx.learn.bayes.BayesLearner;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Learner;
import mlx.learn.linear.LinearLearner;
import mlx.learn.mlp.PerceptronLearner;
import mlx.learn.tree.TreeLearner;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Task;

/** The learners that {@code train} offers. */
public final class Learners {
  /** The search over all the others. */
  static final String AUTO = "auto";

  public static final Learner LOGISTIC = new LinearLearner(Task.CLASSIFY);
  public static final Learner LINEAR = new LinearLearner(Task.REGRESS);
  public static final Learner FOREST = new TreeLearner(TreeLearner.TreeKind.FOREST);
  public static final Learner BOOST = new TreeLearner(TreeLearner.TreeKind.BOOST);
  public static final Learner BAYES = new BayesLearner();
  public static final Learner PERCEPTRON = new PerceptronLearner();

  private static final List<Learner> ALL =
      List.of(
          LOGISTIC,
          LINEAR,
          new TreeLearner(TreeLearner.TreeKind.TREE),
          FOREST,
          BOOST,
          BAYES,
          PERCEPTRON);

  private Learners() {}

  /** Every name that {@code --learner} takes. */
  public static List<String> names() {
    return Stream.concat(ALL.stream().map(Learner::name), Stream.of(AUTO)).toList();
  }

  /** The names of those that can do the task. */
  public static List<String> namesFor(Task task) {
    return Stream.concat(
            ALL.stream().filter(learner -> learner.handles(task)).map(Learner::name),
            Stream.of(AUTO))
        .toList();
  }

  static Learner named(String name) {
    return ALL.stream()
        .filter(learner -> learner.name().equals(name))
        .findFirst()
        .orElseThrow(
            () -> MlxException.usage("no learner '" + name + "'", Words.didYouMean(name, names())));
  }

  static List<String> namesTaking(Hyperparameter setting) {
    return ALL.stream()
        .filter(learner -> learner.settings().contains(setting))
        .map(Learner::name)
        .toList();
  }
}
