package mlx.stats;

import java.io.Serializable;
import java.time.Instant;
import mlx.runtime.common.Labels;
import mlx.table.Cells;
import org.jspecify.annotations.Nullable;

/**
 * The rows that share one value of {@code --by}. Groups sort by value, with missing last.
 *
 * @param value a cell as a {@code Grid} holds it
 */
public record Group(@Nullable Object value) implements Comparable<Group>, Serializable {
  /** The one group of rows that are not grouped. */
  public static final Group ALL = new Group(null);

  @Override
  public int compareTo(Group other) {
    Object that = other.value;
    if (value == null || that == null) {
      return Boolean.compare(value == null, that == null);
    } else if (value instanceof Long a && that instanceof Long b) {
      return Long.compare(a, b);
    } else if (value instanceof Number a && that instanceof Number b) {
      return Double.compare(a.doubleValue(), b.doubleValue());
    } else if (value instanceof Instant a && that instanceof Instant b) {
      return a.compareTo(b);
    }
    return value.toString().compareTo(that.toString());
  }

  /** The value for a heading or a message. */
  public String label() {
    return value == null
        ? "(missing)"
        : value instanceof Double d ? Labels.of(d) : Cells.text(value);
  }
}
