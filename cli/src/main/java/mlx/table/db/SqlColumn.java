package mlx.table.db;

import java.util.function.IntFunction;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.spark.SparkTypes;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.jspecify.annotations.Nullable;

/**
 * A column of a database's table or query.
 *
 * @param declared the database's name for its type
 * @param type the nearest type that mlx has
 * @param loose whether only its values can settle that type, as {@link LooseColumn} does
 */
record SqlColumn(String name, String declared, DataType type, boolean loose) {
  /** A column of exact decimals, which is loose if it has no precision that Parquet can hold. */
  static SqlColumn decimal(String name, String declared, int precision, int scale) {
    boolean fixed =
        precision > 0
            && precision <= DecimalType.MAX_PRECISION()
            && scale >= 0
            && scale <= precision;
    return new SqlColumn(
        name,
        declared,
        fixed ? DataTypes.createDecimalType(precision, scale) : DataTypes.DoubleType,
        !fixed);
  }

  ColumnType kind() {
    return SparkTypes.kind(type);
  }

  /** A batch's column of these cells, which in a loose column stay as they are. */
  Column of(int rows, IntFunction<@Nullable Object> cells) {
    return Column.of(loose ? ColumnType.OTHER : kind(), rows, cells);
  }
}
