package mlx.runtime.column;

import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/** A column's name and type. */
public record Field(String name, ColumnType type) implements Serializable {
  /** The number of each record in its source, from 1. */
  public static final String ROW = "_row";

  /** The error for a column that the table at {@code place} does not have. */
  public static MlxException missing(String name, List<String> known, String place) {
    return MlxException.badData(
        place + ": no column '" + name + "'", Words.didYouMean(name, known));
  }

  /** The name in backticks, as SQL and lists of columns spell it. */
  public static String quote(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  /** The name itself, or else the only one that differs from it in case or padding alone. */
  public static Optional<String> match(String name, Collection<String> names) {
    if (names.contains(name)) {
      return Optional.of(name);
    }
    String key = Labels.fold(name);
    List<String> alike = names.stream().filter(other -> Labels.fold(other).equals(key)).toList();
    return alike.size() == 1 ? Optional.of(alike.get(0)) : Optional.empty();
  }
}
