package mlx.table;

import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import mlx.engine.Engine;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;

/** Rows in memory. */
final class HeldSource extends FileSource {
  private final List<InternalRow> rows;

  HeldSource(Engine engine, StructType schema, List<InternalRow> rows) {
    super(engine, schema, rows.size());
    this.rows = rows;
  }

  @Override
  @SuppressWarnings("ReturnValueIgnored") // After the only part, there is nothing to hold back.
  public <T> void scan(Function<Iterator<InternalRow>, T> work, Predicate<T> sink) {
    sink.test(work.apply(rows.iterator()));
  }

  @Override
  public List<InternalRow> take(long limit) {
    return rows.subList(0, (int) Math.min(limit, rows.size()));
  }

  @Override
  public long bytes() {
    return (long) Long.BYTES * rows.size() * schema().size();
  }
}
