package mlx.stats;

import java.io.Serializable;
import java.time.Instant;
import mlx.runtime.column.Column;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.BooleanSpelling;
import mlx.table.Cells;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * The rows that share one value of {@code --by}. Groups sort by value, with missing last.
 *
 * @param value a cell as a {@code Grid} holds it
 * @param spelling how people are shown a truth value
 */
public record Group(@Nullable Object value, BooleanSpelling spelling)
    implements Comparable<Group>, Serializable {
  /** The one group of rows that are not grouped. */
  public static final Group ALL = new Group(null);

  public Group(@Nullable Object value) {
    // Adding zero makes -0.0 and 0.0 one value.
    this(value instanceof Double number ? (Object) (number + 0.0) : value, BooleanSpelling.USUAL);
  }

  /** The group of one cell. */
  public static Group of(Column column, int row, DataType type) {
    return new Group(Cells.value(column, row, type));
  }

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
    if (value instanceof Boolean truth) {
      return spelling.spell(truth);
    }
    return value == null
        ? "(missing)"
        : value instanceof Double d ? Labels.of(d) : Cells.text(value);
  }

  /** Refuses more groups than a command has room for. */
  public static void requireAtMost(int most, int groups) {
    if (groups > most) {
      throw MlxException.badData(
          "--by gives more than " + Words.count(most, "group"),
          "Group by something coarser, such as a month or a rounded number.");
    }
  }
}
