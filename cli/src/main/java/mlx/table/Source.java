package mlx.table;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import mlx.engine.Engine;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;

/** Where a table's rows come from: a Spark plan, or something that the driver can read itself. */
public interface Source {
  StructType schema();

  long count();

  OptionalLong knownCount();

  Dataset<Row> dataset();

  /** The first rows, which are safe to keep. */
  List<InternalRow> take(long limit);

  /** The rows as the driver reads them, unless they take a Spark job. */
  Optional<FileSource> onDriver(Engine engine);
}
