package mlx.runtime.parse;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one column of a text source was written, where that is not as the whole file was.
 *
 * @param decimal its own decimal mark
 * @param dayFirst its own order of day and month
 * @param padded whether some of its texts kept spaces around them; if none did, scoring trims
 * @param literal the markers of a missing value that were text here, as a quoted "NA" is
 * @param flag whether its numbers were all 0 or 1
 */
public record Spelling(
    String column,
    @Nullable String decimal,
    @Nullable Boolean dayFirst,
    boolean padded,
    List<String> literal,
    boolean flag,
    @Nullable BooleanSpelling booleans) {
  /** A column with nothing of its own. */
  public static Spelling usual(String column) {
    return new Spelling(column, null, null, false, List.of(), false, null);
  }
}
