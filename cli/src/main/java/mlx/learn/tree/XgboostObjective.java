package mlx.learn.tree;

import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import mlx.learn.data.Examples;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.Loss;
import mlx.learn.tree.TreeLearner.TreeKind;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.scorer.Link;
import mlx.runtime.scorer.TreeScorer;
import org.jspecify.annotations.Nullable;

/**
 * A loss in XGBoost's terms. A number is brought to a scale of 1, since floats would lose a large
 * mean's digits, and XGBoost's least gain and its penalty are on a fixed scale.
 *
 * @param centre what is taken from each label before it is divided by {@code scale}
 * @param start with an offset that the labels cannot absorb, the margin of a row whose offset is 0
 */
record XgboostObjective(
    Loss loss,
    Link link,
    TreeScorer.@Nullable OffsetTerm offset,
    double centre,
    double scale,
    double start)
    implements Serializable {

  private static final double NORMAL_IQR = 1.349;
  private static final int SAMPLE = 10_000;

  static XgboostObjective of(TreeKind kind, TrainingSet data, Loss loss) {
    int width = data.outcome().width();
    Link link =
        kind == TreeKind.BOOST || width == 1
            ? loss.link(data.outcome())
            : width == 2 ? Link.SHARE : Link.SHARES;
    Integer feature = data.schema().offset();
    TreeScorer.OffsetTerm offset =
        feature == null
            ? null
            : new TreeScorer.OffsetTerm(feature, data.moments().number(feature).mean());
    double mean = data.moments().label().mean();
    if (link == Link.IDENTITY) {
      return standardised(
          loss,
          offset,
          offset == null
              ? data
              : labelled(data, (block, r) -> block.labels()[r] - offset.of(block.features(), r)));
    }
    double start = 0;
    if (offset != null) {
      start =
          -offset.fill()
              + (link == Link.LOG
                  ? -Math.log(
                      labelled(
                              data,
                              (block, r) ->
                                  Math.exp(offset.of(block.features(), r) - offset.fill()))
                          .moments()
                          .label()
                          .mean())
                  : Math.log((mean + 1e-9) / (1 - mean + 1e-9)));
    }
    return new XgboostObjective(
        loss, link, offset, 0, link == Link.LOG && mean > 0 ? mean : 1, start);
  }

  private interface RowValue extends Serializable {
    double of(Examples block, int row);
  }

  private static TrainingSet labelled(TrainingSet data, RowValue label) {
    return data.map(
        block ->
            block.with(
                NumberColumn.compute(block.size(), r -> label.of(block, r)).values(),
                block.weights()));
  }

  /** The losses that resist outliers get a centre and a scale that do too. */
  private static XgboostObjective standardised(
      Loss loss, TreeScorer.@Nullable OffsetTerm offset, TrainingSet data) {
    double centre = data.moments().label().mean();
    double scale = data.moments().label().scale();
    if (loss.isRobust()) {
      Examples sample = Examples.join(data.sample(SAMPLE));
      double spread = (sample.quantile(0.75) - sample.quantile(0.25)) / NORMAL_IQR;
      centre = sample.quantile(loss.parameter());
      scale = spread > 0 ? spread : scale;
    }
    return new XgboostObjective(loss, Link.IDENTITY, offset, centre, scale, 0);
  }

  /**
   * XGBoost's min_child_weight counts second derivatives, not rows. These are what a row of weight
   * 1 adds in the first round, to the tree of each class.
   */
  static DoubleSummaryStatistics rowHessians(TreeKind kind, TrainingSet data) {
    int width = data.outcome().width();
    double[] classes =
        IntStream.range(0, kind == TreeKind.BOOST ? width : 0)
            .mapToDouble(data.moments()::classShare)
            .map(share -> (width == 2 ? 1 : 2) * share * (1 - share))
            .filter(hessian -> hessian > 1e-12)
            .toArray();
    return Arrays.stream(classes.length == 0 ? new double[] {1} : classes).summaryStatistics();
  }

  /** XGBoost's own parameters, by their names. */
  Map<String, Object> parameters(int width) {
    if (link == Link.SOFTMAX) {
      return Map.of("objective", "multi:softprob", "num_class", width);
    }
    return switch (loss.family()) {
      case SQUARED ->
          Map.of("objective", link == Link.LOGIT ? "binary:logistic" : "reg:squarederror");
      case HUBER -> Map.of("objective", "reg:squarederror", "base_score", 0, "eval_metric", "mphe");
      case ABSOLUTE, QUANTILE ->
          Map.of(
              "objective",
              "reg:quantileerror",
              "base_score",
              0,
              "quantile_alpha",
              loss.parameter());
      case POISSON -> Map.of("objective", "count:poisson");
      case GAMMA -> Map.of("objective", "reg:gamma");
      case TWEEDIE ->
          Map.of("objective", "reg:tweedie", "tweedie_variance_power", loss.parameter());
    };
  }

  float label(Examples block, int row) {
    double absorbed =
        offset != null && link == Link.IDENTITY ? offset.of(block.features(), row) : 0;
    return (float) ((block.labels()[row] - absorbed - centre) / scale);
  }

  /** Whether each row starts from its own {@link #margin}, and not from XGBoost's intercept. */
  boolean hasMargins() {
    return offset != null && link != Link.IDENTITY;
  }

  double margin(Examples block, int row) {
    return start + Objects.requireNonNull(offset).of(block.features(), row);
  }

  /** Where a sum starts, from XGBoost's intercept, which is a mean or a probability. */
  double base(double intercept) {
    return switch (link) {
      case LOGIT -> hasMargins() ? start : Math.log(intercept / (1 - intercept));
      case LOG -> Math.log(scale) + (hasMargins() ? start : Math.log(intercept));
      default -> centre + scale * intercept;
    };
  }

  /** What brings a leaf back to the target's units. */
  double leafScale() {
    return link == Link.LOG ? 1 : scale;
  }
}
