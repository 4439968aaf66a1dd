package mlx.chart;

import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.LongColumn;
import mlx.runtime.column.Reporter;
import mlx.runtime.column.TextColumn;
import mlx.runtime.common.MlxException;
import mlx.table.Cells;

/** Turns columns of any type into the numbers and names that charts are made of. */
public final class Coordinates {
  private static final double SECONDS_A_DAY = 86_400;

  private Coordinates() {}

  public static Unit unit(Field field) {
    return switch (field.type()) {
      case DATE -> Unit.DATE;
      case TIMESTAMP -> Unit.TIME;
      default -> Unit.NUMBER;
    };
  }

  /** Refuses a column whose values have no place on an axis. */
  static void requirePositions(Field field) {
    if (field.type() == ColumnType.TEXT || !field.type().isScalar()) {
      throw notNumbers(field);
    }
  }

  /** Refuses a column that cannot be added up or averaged. */
  static void requireAmounts(Field field) {
    requirePositions(field);
    if (field.type().isTemporal()) {
      throw notNumbers(field);
    }
  }

  static void requireNames(Field field) {
    if (!field.type().isScalar()) {
      throw MlxException.badData(
          "column '" + field.name() + "' holds nested values, which a chart cannot show",
          "Choose a column of numbers, text or dates.");
    }
  }

  /**
   * A cell's place in its {@link #unit}, or NaN where it is missing or too large to measure from.
   */
  public static double position(Column column, int row) {
    double value = column.number(row);
    if (column instanceof LongColumn times && times.type().isTemporal() && !times.isMissing(row)) {
      return times.type() == ColumnType.DATE ? value * SECONDS_A_DAY : times.values()[row] / 1e6;
    }
    return Math.abs(value) < 1e150 ? value : Double.NaN;
  }

  /** The name of each cell. */
  static TextColumn names(Column column) {
    return column instanceof TextColumn text
        ? text
        : (TextColumn) column.map(ColumnType.TEXT, Reporter.NONE, Cells::text);
  }

  private static MlxException notNumbers(Field field) {
    return MlxException.badData(
        "column '" + field.name() + "' is " + field.type() + ", and the chart needs numbers there",
        "Count its values with 'mlx plot bar -x COL', or convert it with 'mlx recode --cast'.");
  }
}
