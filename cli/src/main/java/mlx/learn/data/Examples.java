package mlx.learn.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.NumberColumn;

/**
 * A block of training rows.
 *
 * @param labels each row's class position, or its target value
 * @param rows each row's number in its source
 * @param order what folds are cut by: a time, or a hash of the row or of its key
 */
public record Examples(
    Batch features, double[] labels, double[] weights, long[] rows, double[] order)
    implements Serializable {

  /** One or more blocks, in turn. */
  public static Examples join(List<Examples> blocks) {
    return new Examples(
        Batch.join(blocks.stream().map(Examples::features).toList()),
        blocks.stream().flatMapToDouble(block -> Arrays.stream(block.labels)).toArray(),
        blocks.stream().flatMapToDouble(block -> Arrays.stream(block.weights)).toArray(),
        blocks.stream().flatMapToLong(block -> Arrays.stream(block.rows)).toArray(),
        blocks.stream().flatMapToDouble(block -> Arrays.stream(block.order)).toArray());
  }

  public int size() {
    return labels.length;
  }

  /** The least label that this share of the weight does not exceed. */
  public double quantile(double share) {
    int[] rising =
        IntStream.range(0, size())
            .boxed()
            .sorted(Comparator.comparingDouble(r -> labels[r]))
            .mapToInt(r -> r)
            .toArray();
    double left = share * Arrays.stream(weights).sum();
    int at = 0;
    for (; at < rising.length - 1 && left > weights[rising[at]]; at++) {
      left -= weights[rising[at]];
    }
    return labels[rising[at]];
  }

  public Examples where(IntPredicate kept) {
    return pick(IntStream.range(0, size()).filter(kept).toArray());
  }

  Examples pick(int[] picked) {
    return new Examples(
        features.pick(picked),
        NumberColumn.pick(labels, picked),
        NumberColumn.pick(weights, picked),
        Arrays.stream(picked).mapToLong(r -> rows[r]).toArray(),
        NumberColumn.pick(order, picked));
  }

  Examples orderedBy(double[] other) {
    return new Examples(features, labels, weights, rows, other);
  }

  public Examples with(Batch other) {
    return new Examples(other, labels, weights, rows, order);
  }

  public Examples with(double[] otherLabels, double[] otherWeights) {
    return new Examples(features, otherLabels, otherWeights, rows, order);
  }
}
