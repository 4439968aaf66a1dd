package mlx.recipe;

import java.io.Serializable;
import mlx.table.ColumnType;
import org.apache.spark.sql.types.DataType;

/** A column of a {@link Frame}: where its cell lies in each row, and its type. */
record Slot(int index, DataType type) implements Serializable {
  ColumnType kind() {
    return ColumnType.of(type);
  }
}
