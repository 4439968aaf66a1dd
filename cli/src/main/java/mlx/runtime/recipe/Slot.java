package mlx.runtime.recipe;

import java.io.Serializable;
import mlx.recipe.Frame;
import mlx.runtime.column.ColumnType;
import org.apache.spark.sql.types.DataType;

/** A column of a {@link Frame}: where its cell lies in each row, and its type. */
public record Slot(int index, DataType type) implements Serializable {
  public ColumnType kind() {
    return ColumnType.of(type);
  }
}
