package mlx.runtime.step;

import mlx.runtime.column.ColumnType;
import mlx.runtime.common.MlxException;

/** Refuses a column, in fitting or in replay, that a step cannot use. */
public final class TypeChecks {
  private TypeChecks() {}

  public static void require(boolean fits, String column, ColumnType found, String needed) {
    if (!fits) {
      throw MlxException.badData(
          "column '" + column + "' is " + found + ", but the step needs " + needed,
          "Name another column, or convert it with recode --cast.");
    }
  }

  public static void requireNumeric(String column, ColumnType found) {
    require(found.isNumeric() || found == ColumnType.BOOLEAN, column, found, "numbers");
  }

  public static void requireScalar(String column, ColumnType found) {
    require(found.isScalar(), column, found, "plain values");
  }
}
