package mlx.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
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
}
