package mlx.runtime.recipe;

import java.util.List;
import mlx.runtime.column.CellType;
import mlx.runtime.column.ColumnType;

/**
 * A table as a model is compiled against it.
 *
 * @param name what to call it in a message
 * @param recipe the steps that it has been through already
 */
public record InputSchema(String name, List<String> columns, List<CellType> types, Recipe recipe) {
  public boolean isText(String column) {
    return columns.contains(column) && types.get(columns.indexOf(column)).kind() == ColumnType.TEXT;
  }
}
