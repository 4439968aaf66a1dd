package mlx.assess;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.recipe.Expressions;
import mlx.runtime.column.Field;
import mlx.runtime.parse.BooleanSpelling;
import mlx.stats.Group;
import mlx.stats.GroupedTable;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * The meaning of {@code --by}: a column, by its exact name, or else an expression, or several of
 * them with commas between.
 */
public final class GroupBy {
  /** Quoted text, in which nothing counts, or a bracket or comma. */
  private static final Pattern TOKEN =
      Pattern.compile("'(?:[^'\\\\]|\\\\.)*+'|\"(?:[^\"\\\\]|\\\\.)*+\"|`[^`]*+`|[(),\\[\\]]");

  private GroupBy() {}

  /** The columns or expressions that are crossed. */
  public static List<String> parts(String by) {
    List<String> parts = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (MatchResult token : TOKEN.matcher(by).results().toList()) {
      switch (token.group()) {
        case "(", "[" -> depth++;
        case ")", "]" -> depth--;
        default -> {
          if (depth == 0 && token.group().equals(",")) {
            parts.add(by.substring(start, token.start()).strip());
            start = token.end();
          }
        }
      }
    }
    parts.add(by.substring(start).strip());
    return parts;
  }

  private static List<String> parts(String by, List<String> columns) {
    return columns.contains(by) ? List.of(by) : parts(by);
  }

  /** The table in its groups, or whole if {@code by} is null. */
  public static GroupedTable of(Table table, @Nullable String by) {
    if (by == null) {
      return GroupedTable.whole(table);
    }
    List<GroupedTable> each =
        parts(by, table.names()).stream().map(part -> byOne(table, part)).toList();
    return each.size() == 1 ? each.get(0) : GroupedTable.crossed(each);
  }

  private static GroupedTable byOne(Table table, String by) {
    if (table.names().contains(by)) {
      return GroupedTable.by(table, by);
    }
    Expressions.Computed key =
        Expressions.compile(table.engine(), by, table.schema(), table.name());
    return new GroupedTable(table, key.reads(), key.type(), key.values());
  }

  /** The columns, of those given, that the groups depend on. */
  static List<String> reads(List<String> columns, String by, String place) {
    List<String> known = Stream.concat(columns.stream(), Stream.of(Field.ROW)).toList();
    return parts(by, columns).stream()
        .flatMap(
            part ->
                columns.contains(part)
                    ? Stream.of(part)
                    : Expressions.reads(part, known, place).stream())
        .distinct()
        .toList();
  }

  /** Turns the codes of an indexed column back into its levels, and spells truth values. */
  public static UnaryOperator<Group> naming(Table table, @Nullable String by) {
    if (by == null) {
      return group -> group;
    }
    List<UnaryOperator<Group>> each =
        parts(by, table.names()).stream().map(part -> namingOne(table, part)).toList();
    return each.size() == 1
        ? each.get(0)
        : group ->
            new Group(
                new Group.Crossed(
                    IntStream.range(0, each.size())
                        .mapToObj(k -> each.get(k).apply(group.parts().get(k)))
                        .toList()));
  }

  private static UnaryOperator<Group> namingOne(Table table, String by) {
    if (!table.names().contains(by)) {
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
