package mlx.score;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.runtime.common.MlxException;
import mlx.table.Cols;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.Column;

/** The exact columns that {@code predict --output} asks for. */
public final class OutputColumns {
  private static final Pattern ITEM = Pattern.compile("(?:`[^`]*+`|[^,`])++");
  private static final Pattern RENAMING =
      Pattern.compile("((?:`[^`]*+`|[^=`])++)=(.+)", Pattern.DOTALL);

  private OutputColumns() {}

  /** A table of only the items in the list, each COLS or {@code NEW=OLD}, with no history. */
  public static Table select(Table scored, String list) {
    List<Column> columns = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (String item : ITEM.matcher(list).results().map(found -> found.group().strip()).toList()) {
      Matcher renaming = RENAMING.matcher(item);
      boolean renames = !scored.names().contains(item) && renaming.matches();
      for (var field :
          renames ? List.of(scored.field(renaming.group(2).strip())) : scored.select(item)) {
        String name = renames ? Cols.unquote(renaming.group(1).strip()) : field.name();
        if (!taken.add(name.toLowerCase(Locale.ROOT))) {
          throw MlxException.usage(
              "--output names '" + name + "' twice", "Give each column its own name, as NEW=OLD.");
        }
        columns.add(Columns.col(field.name()).as(name));
      }
    }
    if (columns.isEmpty()) {
      throw MlxException.usage("--output names no column", "Write it as 'Id,Label=prediction'.");
    }
    return Table.fresh(scored.name(), scored.rows().select(columns.toArray(Column[]::new)));
  }
}
