package mlx.assess;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import mlx.recipe.Expressions;
import mlx.runtime.column.Field;
import mlx.stats.Group;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.Column;
import org.jspecify.annotations.Nullable;

/** The meaning of {@code --by}: a column, by its exact name, or else an expression. */
public final class GroupBy {
  private GroupBy() {}

  /** Each row's group. */
  public static Column column(Table table, String by) {
    return table.names().contains(by) ? Columns.col(by) : Expressions.column(by, table);
  }

  /** The columns, of those given, that the groups depend on. */
  static List<String> reads(List<String> columns, String by, String place) {
    if (columns.contains(by)) {
      return List.of(by);
    }
    List<String> known = Stream.concat(columns.stream(), Stream.of(Field.ROW)).toList();
    return Expressions.reads(by, known, place);
  }

  /** Turns the codes of an indexed column back into its levels, and leaves other groups alone. */
  public static UnaryOperator<Group> naming(Table table, @Nullable String by) {
    List<String> levels =
        by == null || !table.names().contains(by)
            ? List.of()
            : table.recipe().levels(by).orElse(List.of());
    return group ->
        group.value() instanceof Long code && code >= 0 && code < levels.size()
            ? new Group(levels.get(code.intValue()))
            : group;
  }
}
