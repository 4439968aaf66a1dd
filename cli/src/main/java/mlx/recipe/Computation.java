package mlx.recipe;

import java.io.Serializable;
import java.util.List;
import mlx.table.ColumnType;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Code that runs on every row, and the types of the cells that it gives. */
record Computation(List<DataType> types, Kernel kernel) {
  /** Works on cells as {@link Values} describes them. It may be sent to another machine. */
  @FunctionalInterface
  interface Kernel extends Serializable {
    /** Sets every cell of {@code out}, and returns whether the row is worth a remark. */
    boolean apply(@Nullable Object[] in, @Nullable Object[] out);
  }

  /** Gives one cell from several. */
  @FunctionalInterface
  interface OfRow extends Serializable {
    @Nullable Object apply(@Nullable Object[] in);
  }

  /** Gives one cell from one that is not missing. */
  @FunctionalInterface
  interface OfValue extends Serializable {
    @Nullable Object apply(Object value);
  }

  static Computation of(ColumnType type, Kernel kernel) {
    return new Computation(List.of(type.sparkType()), kernel);
  }

  static Computation ofRow(DataType type, OfRow function) {
    return new Computation(
        List.of(type),
        (in, out) -> {
          out[0] = function.apply(in);
          return false;
        });
  }

  /** A function of one column that leaves missing values missing. */
  static Computation ofValue(DataType type, OfValue function) {
    return ofRow(type, in -> in[0] == null ? null : function.apply(in[0]));
  }
}
