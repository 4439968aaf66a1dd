package mlx.learn.tree;

import java.util.stream.IntStream;
import mlx.learn.data.Examples;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.learn.tree.TreeLearner.TreeKind;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Task;
import mlx.runtime.scorer.Link;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.classification.GBTClassifier;
import org.apache.spark.ml.classification.RandomForestClassifier;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.GBTRegressor;
import org.apache.spark.ml.regression.RandomForestRegressor;
import org.apache.spark.ml.tree.DecisionTreeModel;
import org.apache.spark.ml.tree.DecisionTreeParams;
import org.apache.spark.ml.tree.TreeEnsembleModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Grows trees with MLlib, which needs no native library. It knows no missing values, so a missing
 * number is the least there is, and a missing category is one more level.
 */
final class MllibTrees {
  static final int MAX_DEPTH = 30;
  static final double MISSING_NUMBER = -Float.MAX_VALUE;
  private static final int LEAST_BINS = 64;
  private static final String WEIGHT = "weight";

  private final TreeKind kind;
  private final TrainingSet data;
  private final TreeColumns columns;
  private final Hyperparameters settings;
  private final FitContext run;

  MllibTrees(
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
  }

  TreeBuilder grow() {
    return convert(fit());
  }

  TreeEnsembleModel<?> fit() {
    int trees = kind == TreeKind.TREE ? 1 : settings.whole(Hyperparameter.TREES);
    boolean regress = data.outcome().task() == Task.REGRESS;
    if (kind == TreeKind.BOOST) {
      double rate = settings.number(Hyperparameter.RATE);
      return regress
          ? shaped(new GBTRegressor().setMaxIter(trees).setStepSize(rate)).fit(rows())
          : shaped(new GBTClassifier().setMaxIter(trees).setStepSize(rate)).fit(rows());
    } else if (regress) {
      return shaped(new RandomForestRegressor().setNumTrees(trees).setBootstrap(trees > 1))
          .fit(rows());
    }
    // Pruning would merge sibling leaves of one class, and with them their probabilities.
    RandomForestClassifier forest = new RandomForestClassifier().setPruneTree(false);
    return shaped(forest.setNumTrees(trees).setBootstrap(trees > 1)).fit(rows());
  }

  /** Sets what MLlib's four tree learners share, though they have no setters in common. */
  private <L extends DecisionTreeParams> L shaped(L learner) {
    int bins =
        IntStream.range(0, columns.count())
            .map(c -> TreeColumns.missingCode(columns.feature(c)) + 1)
            .reduce(LEAST_BINS, Math::max);
    learner.set(learner.maxDepth().w(settings.whole(Hyperparameter.DEPTH)));
    learner.set(learner.minInstancesPerNode().w(settings.whole(Hyperparameter.MIN_LEAF)));
    learner.set(learner.maxBins().w(bins));
    learner.set(learner.seed().w(run.seed()));
    learner.set(learner.weightCol().w(WEIGHT));
    return learner;
  }

  TreeBuilder convert(TreeEnsembleModel<?> model) {
    int width = data.outcome().width();
    Link link = width == 1 ? Link.IDENTITY : kind == TreeKind.BOOST ? Link.LOGIT : Link.SHARES;
    TreeBuilder builder =
        new TreeBuilder(columns, link, new double[link.sums(width)], link.sums(width));
    DecisionTreeModel[] trees = model.trees();
    for (int t = 0; t < trees.length; t++) {
      // MLlib boosts on half the log odds.
      double factor =
          kind == TreeKind.BOOST
              ? model.treeWeights()[t] * (link == Link.LOGIT ? 2 : 1)
              : 1.0 / trees.length;
      builder.add(new MllibNode(trees[t].rootNode(), columns, link == Link.SHARES), 0, factor);
    }
    return builder;
  }

  private Dataset<Row> rows() {
    TreeColumns layout = columns;
    JavaRDD<Row> rows =
        data.examples()
            .rdd(run.engine())
            .flatMap(
                block ->
                    IntStream.range(0, block.size())
                        .mapToObj(
                            r ->
                                RowFactory.create(
                                    block.labels()[r],
                                    block.weights()[r],
                                    vector(layout, block, r)))
                        .iterator());
    Attribute[] attributes =
        IntStream.range(0, columns.count())
            .mapToObj(c -> attribute(columns.feature(c)))
            .toArray(Attribute[]::new);
    int width = data.outcome().width();
    Attribute label =
        width == 1
            ? NumericAttribute.defaultAttr()
            : NominalAttribute.defaultAttr().withNumValues(width);
    StructType schema =
        new StructType()
            .add(label.withName("label").toStructField())
            .add(WEIGHT, DataTypes.DoubleType)
            .add(new AttributeGroup("features", attributes).toStructField());
    return run.engine().spark().createDataFrame(rows, schema);
  }

  private static Attribute attribute(Feature feature) {
    return feature.kind() == Feature.Kind.CATEGORY
        ? NominalAttribute.defaultAttr().withNumValues(TreeColumns.missingCode(feature) + 1)
        : NumericAttribute.defaultAttr();
  }

  static Vector vector(TreeColumns columns, Examples block, int row) {
    TreeColumns.RowEntries cells = columns.row(block.features(), row);
    double[] values = new double[cells.values().length];
    for (int i = 0; i < values.length; i++) {
      Feature feature = columns.feature(cells.columns()[i]);
      double missing =
          feature.kind() == Feature.Kind.CATEGORY
              ? TreeColumns.missingCode(feature)
              : MISSING_NUMBER;
      values[i] = Float.isNaN(cells.values()[i]) ? missing : cells.values()[i];
    }
    return values.length == columns.count()
        ? Vectors.dense(values)
        : Vectors.sparse(columns.count(), cells.columns(), values);
  }
}
