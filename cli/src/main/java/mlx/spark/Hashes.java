package mlx.spark;

import java.time.LocalDate;
import mlx.runtime.column.LongColumn;
import mlx.runtime.column.TextColumn;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** xxHash, as Spark SQL's {@code xxhash64} has it. Splits and folds by a key depend on it. */
public final class Hashes {
  private Hashes() {}

  /** The hash of one entry of a column of text, which is that of the cell. */
  public static long of(TextColumn text, int entry, long seed) {
    int start = text.starts()[entry];
    return XXH64.hashUTF8String(
        UTF8String.fromBytes(text.bytes(), start, text.ends()[entry] - start), seed);
  }

  /** The hash of a scalar cell. That of a missing one is the seed. */
  public static long of(@Nullable Object cell, long seed) {
    if (cell == null) {
      return seed;
    } else if (cell instanceof String text) {
      return XXH64.hashUTF8String(UTF8String.fromString(text), seed);
    } else if (cell instanceof Double number) {
      return XXH64.hashLong(Double.doubleToLongBits(number + 0.0), seed);
    }
    long value = LongColumn.encode(cell);
    return cell instanceof Boolean || cell instanceof LocalDate
        ? XXH64.hashInt((int) value, seed)
        : XXH64.hashLong(value, seed);
  }
}
