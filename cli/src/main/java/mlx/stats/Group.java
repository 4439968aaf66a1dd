package mlx.stats;

import java.io.Serializable;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import mlx.runtime.column.Column;
import mlx.runtime.column.ObjectColumn;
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
 * @param value a cell as a {@code Grid} holds it, or {@link Crossed} groups
 * @param spelling how people are shown a truth value
 */
public record Group(@Nullable Object value, BooleanSpelling spelling)
    implements Comparable<Group>, Serializable {
  /** The one group of rows that are not grouped. */
  public static final Group ALL = new Group(null);

  /** A group of each of several groupings at once. */
  public record Crossed(List<Group> parts) implements Serializable {}

  public Group(@Nullable Object value) {
    // Adding zero makes -0.0 and 0.0 one value.
    this(value instanceof Double number ? (Object) (number + 0.0) : value, BooleanSpelling.USUAL);
  }

  /** The group of one cell. */
  public static Group of(Column column, int row, DataType type) {
    return new Group(
        column instanceof ObjectColumn && column.get(row) instanceof Crossed crossed
            ? crossed
            : Cells.value(column, row, type));
  }

  /** The groups that it crosses, or else itself. */
  public List<Group> parts() {
    return value instanceof Crossed crossed ? crossed.parts : List.of(this);
  }

  @Override
  public int compareTo(Group other) {
    Object that = other.value;
    if (value == null || that == null) {
      return Boolean.compare(value == null, that == null);
    } else if (value instanceof Crossed) {
      return Arrays.compare(parts().toArray(Group[]::new), other.parts().toArray(Group[]::new));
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
    } else if (value instanceof Crossed) {
      return parts().stream().map(Group::label).collect(Collectors.joining(", "));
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
