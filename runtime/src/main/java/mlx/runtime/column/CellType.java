package mlx.runtime.column;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A column's type, as a step is bound to it.
 *
 * @param nested for nested values, Spark's JSON for their type, which only Catalyst interprets
 */
public record CellType(ColumnType kind, @Nullable String nested) implements Serializable {
  /** Cells of any type, each to be read for itself: what the library is given. */
  public static final CellType ANY = of(ColumnType.OTHER);

  public static CellType of(ColumnType kind) {
    return new CellType(kind, null);
  }
}
