package mlx.runtime.score;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.NumberColumn;
import org.jspecify.annotations.Nullable;

/**
 * Some rows as each member of a model sees them.
 *
 * @param rows their row numbers
 * @param actual their class positions or target values, NaN where there is none
 * @param target the prepared target itself, if the input gives it
 */
public record EncodedRows(
    long[] rows, double[] actual, @Nullable Column target, List<Batch> batches)
    implements Serializable {
  public EncodedRows where(IntPredicate kept) {
    int[] picked = IntStream.range(0, rows.length).filter(kept).toArray();
    return new EncodedRows(
        Arrays.stream(picked).mapToLong(r -> rows[r]).toArray(),
        NumberColumn.pick(actual, picked),
        target == null ? null : target.pick(picked),
        batches.stream().map(batch -> batch.pick(picked)).toList());
  }
}
