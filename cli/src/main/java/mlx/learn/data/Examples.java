package mlx.learn.data;

import java.io.Serializable;
import java.util.Arrays;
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

  public int size() {
    return labels.length;
  }

  public Examples where(IntPredicate kept) {
    int[] picked = IntStream.range(0, size()).filter(kept).toArray();
    return new Examples(
        features.pick(picked),
        NumberColumn.pick(labels, picked),
        NumberColumn.pick(weights, picked),
        Arrays.stream(picked).mapToLong(r -> rows[r]).toArray(),
        NumberColumn.pick(order, picked));
  }

  public Examples with(Batch other) {
    return new Examples(other, labels, weights, rows, order);
  }

  public Examples with(double[] otherLabels, double[] otherWeights) {
    return new Examples(features, otherLabels, otherWeights, rows, order);
  }
}
