package mlx.score;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.table.Cols;
import mlx.table.Names;
import mlx.table.Table;

/** The exact columns that {@code predict --output} asks for. */
public final class OutputColumns {
  private static final Pattern ITEM = Pattern.compile("(?:`[^`]*+`|[^,`])++");
  private static final Pattern RENAMING =
      Pattern.compile("((?:`[^`]*+`|[^=`])++)=(.+)", Pattern.DOTALL);

  private OutputColumns() {}

  /** Each name that the list gives, with the column that fills it. An item is COLS or NEW=OLD. */
  public static Map<String, String> sources(String list, List<Field> fields, String place) {
    List<String> known = fields.stream().map(Field::name).toList();
    Map<String, String> sources = new LinkedHashMap<>();
    Set<String> taken = new HashSet<>();
    for (String item : ITEM.matcher(list).results().map(found -> found.group().strip()).toList()) {
      Matcher renaming = RENAMING.matcher(item);
      boolean renames = !known.contains(item) && renaming.matches();
      for (String source :
          renames
              ? List.of(one(renaming.group(2).strip(), known, place))
              : Cols.select(item, fields, place).stream().map(Field::name).toList()) {
        String name = renames ? Cols.unquote(renaming.group(1).strip()) : source;
        if (!taken.add(Names.fold(name))) {
          throw MlxException.usage(
              "--output names '" + name + "' twice", "Give each column its own name, as NEW=OLD.");
        }
        sources.put(name, source);
      }
    }
    if (sources.isEmpty()) {
      throw MlxException.usage("--output names no column", "Write it as 'Id,Label=prediction'.");
    }
    return sources;
  }

  private static String one(String column, List<String> known, String place) {
    return Stream.of(column, Cols.unquote(column))
        .filter(known::contains)
        .findFirst()
        .orElseThrow(() -> Field.missing(column, known, place));
  }

  /** A table of only the items in the list, with no history. */
  public static Table select(Table scored, String list) {
    Map<String, String> sources = sources(list, scored.fields(), scored.name());
    List<String> names = List.copyOf(sources.keySet());
    int[] kept = sources.values().stream().mapToInt(scored.schema()::fieldIndex).toArray();
    return Table.fresh(scored.engine(), scored.name(), scored.source().only(kept, names))
        .withBooleanSpellings(c -> scored.booleanSpelling(kept[c]));
  }
}
