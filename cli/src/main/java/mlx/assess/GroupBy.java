package mlx.assess;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import mlx.recipe.Expressions;
import mlx.runtime.column.Field;
import mlx.runtime.parse.BooleanSpelling;
import mlx.stats.Group;
import mlx.stats.GroupedTable;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;

/** The meaning of {@code --by}: a column, by its exact name, or else an expression. */
public final class GroupBy {
  private GroupBy() {}

  /** The table in its groups, or whole if {@code by} is null. */
  public static GroupedTable of(Table table, @Nullable String by) {
    if (by == null) {
      return GroupedTable.whole(table);
    } else if (table.names().contains(by)) {
      return GroupedTable.by(table, by);
    }
    Expressions.Computed key =
        Expressions.compile(table.engine(), by, table.schema(), table.name());
    return new GroupedTable(table, key.reads(), key.type(), key.values());
  }

  /** The columns, of those given, that the groups depend on. */
  static List<String> reads(List<String> columns, String by, String place) {
    if (columns.contains(by)) {
      return List.of(by);
    }
    List<String> known = Stream.concat(columns.stream(), Stream.of(Field.ROW)).toList();
    return Expressions.reads(by, known, place);
  }

  /** Turns the codes of an indexed column back into its levels, and spells truth values. */
  public static UnaryOperator<Group> naming(Table table, @Nullable String by) {
    if (by == null || !table.names().contains(by)) {
      return group -> group;
    }
    List<String> levels = table.recipe().levels(by).orElse(List.of());
    BooleanSpelling spelling = table.booleanSpelling(table.schema().fieldIndex(by));
    return group ->
        group.value() instanceof Long code && code >= 0 && code < levels.size()
            ? new Group(levels.get(code.intValue()))
            : new Group(group.value(), spelling);
  }
}
