package mlx.learn;

import java.util.List;
import java.util.stream.Stream;
import mlx.core.MlxException;
import mlx.core.Task;
import mlx.core.Words;

/** The learners that {@code train} offers. */
public final class Learners {
  /** The search over all the others. */
  static final String AUTO = "auto";

  static final Learner LOGISTIC = new LinearLearner(Task.CLASSIFY);
  static final Learner LINEAR = new LinearLearner(Task.REGRESS);
  static final Learner FOREST = new TreeLearner(TreeLearner.Kind.FOREST);
  static final Learner BOOST = new TreeLearner(TreeLearner.Kind.BOOST);
  static final Learner BAYES = new BayesLearner();
  static final Learner PERCEPTRON = new PerceptronLearner();

  private static final List<Learner> ALL =
      List.of(
          LOGISTIC,
          LINEAR,
          new TreeLearner(TreeLearner.Kind.TREE),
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

  static List<String> namesTaking(Setting setting) {
    return ALL.stream()
        .filter(learner -> learner.settings().contains(setting))
        .map(Learner::name)
        .toList();
  }
}
