package mlx.recipe;

import java.util.List;
import java.util.Locale;
import mlx.core.Words;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one part of a table that was divided.
 *
 * @param id the same in all parts of one division, and different for other rows or options
 * @param part which of the held parts this is, from 1; the rest is 0
 * @param share the share of the whole that was asked for, if any
 * @param where the condition that the part's rows met, if any
 * @param column the column that {@code by} refers to
 */
public record Split(
    String id,
    int part,
    long rows,
    @Nullable Double share,
    @Nullable String where,
    By by,
    @Nullable String column,
    long seed)
    implements RowFilter {

  /** What decides which rows make up a share. */
  public enum By {
    RANDOM,
    STRATIFY,
    KEY,
    TIME;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public Split {
    Values.check((by == By.RANDOM) == (column == null), "a split's column does not fit its kind");
  }

  @Override
  public List<String> reads() {
    return column == null ? List.of() : List.of(column);
  }

  @Override
  public String describe() {
    String which = (part == 0 ? "Keep the remaining " : "Hold out ") + Words.count(rows, "row");
    if (where != null) {
      return which + ", where " + Faults.shorten(where);
    }
    if (share == null) {
      return which + " of a split by condition";
    }
    return which
        + " of a split "
        + switch (by) {
          case RANDOM -> "at random, with seed " + seed;
          case STRATIFY -> "stratified by " + column + ", with seed " + seed;
          case KEY -> "that keeps each " + column + " together, with seed " + seed;
          case TIME -> "that holds out the latest " + column;
        };
  }
}
