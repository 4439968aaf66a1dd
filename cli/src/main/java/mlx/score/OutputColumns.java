package mlx.score;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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

  /** A table of only the items in the list, each COLS or {@code NEW=OLD}, with no history. */
  public static Table select(Table scored, String list) {
    List<String> names = new ArrayList<>();
    IntStream.Builder positions = IntStream.builder();
    Set<String> taken = new HashSet<>();
    for (String item : ITEM.matcher(list).results().map(found -> found.group().strip()).toList()) {
      Matcher renaming = RENAMING.matcher(item);
      boolean renames = !scored.names().contains(item) && renaming.matches();
      for (var field :
          renames ? List.of(scored.field(renaming.group(2).strip())) : scored.select(item)) {
        String name = renames ? Cols.unquote(renaming.group(1).strip()) : field.name();
        if (!taken.add(Names.fold(name))) {
          throw MlxException.usage(
              "--output names '" + name + "' twice", "Give each column its own name, as NEW=OLD.");
        }
        names.add(name);
        positions.add(scored.schema().fieldIndex(field.name()));
      }
    }
    if (names.isEmpty()) {
      throw MlxException.usage("--output names no column", "Write it as 'Id,Label=prediction'.");
    }
    int[] kept = positions.build().toArray();
    return Table.fresh(scored.engine(), scored.name(), scored.source().only(kept, names))
        .withBooleanSpellings(c -> scored.booleanSpelling(kept[c]));
  }
}
