package mlx.runtime.step;

import java.io.Serializable;
import java.util.List;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** Code that runs on every row, and the types of the cells that it gives. */
public record Transform(List<DataType> types, Kernel kernel) {
  /** Works on cells as {@link Values} describes them. It may be sent to another machine. */
  @FunctionalInterface
  public interface Kernel extends Serializable {
    /** Sets every cell of {@code out}, and returns whether the row is worth a remark. */
    boolean apply(@Nullable Object[] in, @Nullable Object[] out);
  }

  /** Gives one cell from several. */
  @FunctionalInterface
  public interface OfRow extends Serializable {
    @Nullable Object apply(@Nullable Object[] in);
  }

  /** Gives one cell from one that is not missing. */
  @FunctionalInterface
  public interface OfValue extends Serializable {
    @Nullable Object apply(Object value);
  }

  static Transform of(ColumnType type, Kernel kernel) {
    return new Transform(List.of(type.sparkType()), kernel);
  }

  public static Transform ofRow(DataType type, OfRow function) {
    return new Transform(
        List.of(type),
        (in, out) -> {
          out[0] = function.apply(in);
          return false;
        });
  }

  /** A function of one column that leaves missing values missing. */
  public static Transform ofValue(DataType type, OfValue function) {
    return ofRow(type, in -> in[0] == null ? null : function.apply(in[0]));
  }
}
