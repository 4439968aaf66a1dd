package mlx.table;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Predicate;
import mlx.engine.Engine;
import mlx.spark.RowPartitions;
import mlx.table.write.TableWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Rows that the driver can read without Spark, a stretch at a time, and whose number it knows. */
public abstract class FileSource implements Source {
  /** Up to this size a Spark job costs more than the work that it would share out. */
  private static final long HELD_CELLS = 300_000;

  private static final long HELD_BYTES = 8 << 20;

  public final Engine engine;
  private final StructType schema;
  private final long count;
  private @Nullable Dataset<Row> dataset;

  public FileSource(Engine engine, StructType schema, long count) {
    this.engine = engine;
    this.schema = schema;
    this.count = count;
  }

  /**
   * Runs {@code work} on several stretches at once, and gives the results to {@code sink} in order
   * until it returns false. An iterator may reuse its row.
   */
  public abstract <T> void scan(Function<Iterator<InternalRow>, T> work, Predicate<T> sink);

  /** About how large the values are, uncompressed. */
  public abstract long bytes();

  /** The rows as Spark reads them when they are too many to hold. */
  public Dataset<Row> distributed() {
    return TableWriter.spill(engine, this).distributed();
  }

  public boolean isSmall() {
    return count * schema.size() <= HELD_CELLS && bytes() <= HELD_BYTES;
  }

  @Override
  public List<InternalRow> take(long limit) {
    List<InternalRow> taken = new ArrayList<>();
    scan(
        rows -> {
          List<InternalRow> copies = new ArrayList<>();
          while (copies.size() < limit && rows.hasNext()) {
            copies.add(Cells.copy(rows.next(), schema));
          }
          return copies;
        },
        copies -> {
          taken.addAll(copies.subList(0, (int) Math.min(copies.size(), limit - taken.size())));
          return taken.size() < limit;
        });
    return taken;
  }

  @Override
  public final StructType schema() {
    return schema;
  }

  @Override
  public final long count() {
    return count;
  }

  @Override
  public final OptionalLong knownCount() {
    return OptionalLong.of(count);
  }

  @Override
  public final synchronized Dataset<Row> dataset() {
    if (dataset == null) {
      dataset =
          isSmall() ? RowPartitions.inMemory(engine.spark(), schema, take(count)) : distributed();
    }
    return dataset;
  }

  @Override
  public final Optional<FileSource> onDriver(Engine unused) {
    return Optional.of(this);
  }
}
