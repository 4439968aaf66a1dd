package mlx.table;

import java.util.stream.IntStream;
import mlx.runtime.column.Field;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/** Refers to columns by their literal names, which Spark would otherwise parse. */
public final class Columns {

  private Columns() {}

  /** The column of exactly this name, dots and backticks included. */
  public static Column col(String name) {
    return functions.col(Field.quote(name));
  }

  /** The positions of the columns that people are shown: the row number first, if at all. */
  public static int[] shown(StructType schema, boolean withRow) {
    String[] names = schema.fieldNames();
    IntStream row =
        IntStream.range(0, names.length)
            .filter(i -> names[i].equals(Field.ROW) && (withRow || names.length == 1));
    return IntStream.concat(
            row, IntStream.range(0, names.length).filter(i -> !names[i].equals(Field.ROW)))
        .toArray();
  }
}
