package mlx.runtime.column;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import mlx.table.Columns;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** A column's name and type. */
public record Field(String name, ColumnType type) implements Serializable {
  /** Every column of a schema but the row number. */
  public static List<Field> of(StructType schema) {
    return Arrays.stream(schema.fields())
        .filter(field -> !field.name().equals(Columns.ROW))
        .map(field -> new Field(field.name(), ColumnType.of(field.dataType())))
        .toList();
  }

  /** The schema that mlx gives new columns of these types. */
  public static StructType schema(List<Field> fields) {
    return DataTypes.createStructType(
        fields.stream()
            .map(field -> DataTypes.createStructField(field.name(), field.type().sparkType(), true))
            .toList());
  }
}
