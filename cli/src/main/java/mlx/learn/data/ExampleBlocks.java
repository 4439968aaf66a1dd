package mlx.learn.data;

import java.util.Arrays;
import java.util.Iterator;
import java.util.function.ToDoubleFunction;
import mlx.runtime.feature.FeatureEncoder;
import mlx.runtime.feature.Outcome;
import org.apache.spark.sql.catalyst.InternalRow;

/** One partition of a training table as blocks, less the rows with no target or no weight. */
final class ExampleBlocks implements Iterator<Examples> {
  private static final int MOST_ROWS = 4096;
  private static final int MOST_VALUES = 1 << 18;

  private final Iterator<InternalRow> rows;
  private final TrainingRows.Basics basics;
  private final ToDoubleFunction<InternalRow> labelOf;
  private final FeatureEncoder encoder;

  ExampleBlocks(
      Iterator<InternalRow> rows,
      TrainingRows.Basics basics,
      Outcome outcome,
      FeatureEncoder encoder) {
    this.rows = rows;
    this.basics = basics;
    this.labelOf = basics.target().reader(outcome, basics.label());
    this.encoder = encoder;
  }

  @Override
  public boolean hasNext() {
    return rows.hasNext();
  }

  @Override
  public Examples next() {
    double[] labels = new double[MOST_ROWS];
    double[] weights = new double[MOST_ROWS];
    double[] order = new double[MOST_ROWS];
    long[] numbers = new long[MOST_ROWS];
    int count = 0;
    while (count < MOST_ROWS && encoder.values() < MOST_VALUES && rows.hasNext()) {
      InternalRow row = rows.next();
      if (basics.hasTarget(row) && basics.weight(row) > 0) {
        encoder.add(row);
        labels[count] = labelOf.applyAsDouble(row);
        weights[count] = basics.weight(row);
        order[count] = basics.order(row);
        numbers[count++] = basics.number(row);
      }
    }
    return new Examples(
        encoder.take(),
        Arrays.copyOf(labels, count),
        Arrays.copyOf(weights, count),
        Arrays.copyOf(numbers, count),
        Arrays.copyOf(order, count));
  }
}
