package mlx.table;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Json;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** Converts between tables and the small grids that views print. */
public final class Grids {
  private Grids() {}

  /** The grid as a table, with each column's type taken from its cells. */
  public static Table toTable(Engine engine, Grid grid) {
    List<String> names = Names.distinct(grid.columns());
    List<Field> fields =
        IntStream.range(0, names.size())
            .mapToObj(i -> new Field(names.get(i), typeOf(grid, i)))
            .toList();
    List<InternalRow> rows = new ArrayList<>();
    for (List<@Nullable Object> cells : grid.rows()) {
      @Nullable Object[] values = new Object[fields.size()];
      for (int i = 0; i < values.length; i++) {
        Object cell = cells.get(i);
        values[i] =
            cell == null || cell.equals(Double.NaN)
                ? null
                : Cells.internal(cell, fields.get(i).type());
      }
      rows.add(new GenericInternalRow(values));
    }
    return Table.fresh("the result", new HeldSource(engine, Field.schema(fields), rows));
  }

  /** A column with no value at all is taken for a figure that was undefined. */
  private static ColumnType typeOf(Grid grid, int column) {
    return grid.rows().stream()
        .map(row -> row.get(column))
        .filter(Objects::nonNull)
        .map(Grids::typeOf)
        .reduce(ColumnType::common)
        .orElse(ColumnType.NUMBER);
  }

  private static ColumnType typeOf(Object cell) {
    if (cell instanceof Number) {
      return cell instanceof Long || cell instanceof Integer
          ? ColumnType.INTEGER
          : ColumnType.NUMBER;
    } else if (cell instanceof Boolean) {
      return ColumnType.BOOLEAN;
    } else if (cell instanceof LocalDate) {
      return ColumnType.DATE;
    }
    return cell instanceof Instant ? ColumnType.TIMESTAMP : ColumnType.TEXT;
  }

  /** The grid as an array with an object for each row. */
  public static ArrayNode json(Grid grid) {
    ArrayNode rows = Json.object().arrayNode();
    for (List<@Nullable Object> cells : grid.rows()) {
      ObjectNode row = rows.addObject();
      for (int i = 0; i < cells.size(); i++) {
        Object cell = cells.get(i);
        row.set(
            grid.columns().get(i),
            cell == null ? null : Json.tree(cell instanceof Temporal ? cell.toString() : cell));
      }
    }
    return rows;
  }

  /** The table's first rows, without the row number. */
  public static Grid head(Table table, long rows) {
    return head(table, rows, false);
  }

  /** The table's first rows. */
  public static Grid head(Table table, long rows, boolean withRow) {
    StructField[] fields = table.schema().fields();
    int[] shown = Columns.shown(table.schema(), withRow);
    Grid.Builder grid = Grid.of(Arrays.stream(shown).mapToObj(i -> fields[i].name()).toList());
    for (InternalRow row : table.source().take(rows)) {
      grid.row(Arrays.stream(shown).mapToObj(i -> cell(row, i, fields[i].dataType())).toArray());
    }
    return grid.build();
  }

  /** A whole decimal, such as an unsigned id, may have more digits than a double can show. */
  private static @Nullable Object cell(InternalRow row, int column, DataType type) {
    return type instanceof DecimalType decimal && decimal.scale() == 0
        ? Cells.text(row, column, type)
        : Cells.value(row, column, type);
  }
}
