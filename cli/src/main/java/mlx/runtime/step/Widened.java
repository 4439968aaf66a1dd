package mlx.runtime.step;

import java.util.List;
import java.util.Objects;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * An expression over columns that held integers in training and now hold numbers, as pandas makes
 * of any integers with a gap. A row of whole numbers is computed as in training, so that {@code
 * concat('n', x)} gives "n1" and not "n1.0".
 *
 * @param positions which inputs are such columns
 * @param fractional for the other rows; null if the expression takes only integers
 */
record Widened(
    int[] positions,
    Transform.Kernel whole,
    Transform.@Nullable Kernel fractional,
    ColumnType result)
    implements Transform.Kernel {

  static Transform of(int[] positions, Transform whole, @Nullable Transform fractional) {
    DataType type = (fractional != null ? fractional : whole).types().get(0);
    boolean compatible =
        type.equals(whole.types().get(0)) || ColumnType.of(type) == ColumnType.NUMBER;
    return compatible
        ? new Transform(
            List.of(type),
            new Widened(
                positions,
                whole.kernel(),
                fractional == null ? null : fractional.kernel(),
                ColumnType.of(type)))
        : Objects.requireNonNull(fractional);
  }

  @Override
  public boolean apply(@Nullable Object[] in, @Nullable Object[] out) {
    for (int position : positions) {
      if (in[position] instanceof Double number && !Values.isWhole(number)) {
        out[0] = null;
        return fractional == null || fractional.apply(in, out);
      }
    }
    for (int position : positions) {
      in[position] = Values.standard(in[position], ColumnType.INTEGER);
    }
    boolean remark = whole.apply(in, out);
    out[0] = Values.standard(out[0], result);
    return remark;
  }
}
