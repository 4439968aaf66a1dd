package mlx.table.parquet;

import java.io.Serializable;
import org.apache.spark.sql.types.DataType;

/**
 * One column of a Parquet file, as it is read.
 *
 * @param stored its name in the file
 * @param read the type that Spark's reader is asked for
 * @param repair what turns that into the table's column
 */
public record ParquetColumn(String stored, DataType read, Repair repair) implements Serializable {
  /** A column that Spark reads as it is. */
  ParquetColumn(String stored, DataType type) {
    this(stored, type, Repair.none(type));
  }

  /** The column's type in the table. */
  DataType type() {
    return repair.type();
  }
}
