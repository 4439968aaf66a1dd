package mlx.chart;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.unix_micros;
import static org.apache.spark.sql.functions.when;

import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.table.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataTypes;

/** Turns columns of any type into the numbers and names that charts are made of. */
final class Coordinates {
  private Coordinates() {}

  static Unit unit(Field field) {
    return switch (field.type()) {
      case DATE -> Unit.DATE;
      case TIMESTAMP -> Unit.TIME;
      default -> Unit.NUMBER;
    };
  }

  /** A place on an axis, in the column's {@link #unit}. */
  static Column position(Field field) {
    Column column = Columns.col(field.name());
    return switch (field.type()) {
      case INTEGER, NUMBER, BOOLEAN -> column.cast(DataTypes.DoubleType);
      case DATE, TIMESTAMP -> unix_micros(column.cast(DataTypes.TimestampType)).divide(1e6);
      default -> throw notNumbers(field);
    };
  }

  /** A number to add up or average. */
  static Column amount(Field field) {
    if (unit(field) != Unit.NUMBER) {
      throw notNumbers(field);
    }
    return position(field);
  }

  /** The number that {@code stat} is taken of; a count takes any type. */
  static Column amount(Field field, PlotSpec.Stat stat) {
    return stat == PlotSpec.Stat.COUNT
        ? when(Columns.col(field.name()).isNotNull(), lit(1.0))
        : amount(field);
  }

  static Column name(Field field) {
    if (field.type() == ColumnType.SPARSE || field.type() == ColumnType.OTHER) {
      throw MlxException.badData(
          "column '" + field.name() + "' holds nested values, which a chart cannot show",
          "Choose a column of numbers, text or dates.");
    }
    return Columns.col(field.name()).cast(DataTypes.StringType);
  }

  /** The number at {@code ordinal}, or NaN where it is missing or too large to measure from. */
  static double read(InternalRow row, int ordinal) {
    double value = row.isNullAt(ordinal) ? Double.NaN : row.getDouble(ordinal);
    return Math.abs(value) < 1e150 ? value : Double.NaN;
  }

  private static MlxException notNumbers(Field field) {
    return MlxException.badData(
        "column '" + field.name() + "' is " + field.type() + ", and the chart needs numbers there",
        "Count its values with 'mlx plot bar -x COL', or convert it with 'mlx recode --cast'.");
  }
}
