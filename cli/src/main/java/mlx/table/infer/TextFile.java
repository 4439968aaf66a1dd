package mlx.table.infer;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import mlx.table.read.Input;

/** A file whose columns get their types from their fields: delimited text, JSON or a workbook. */
public interface TextFile {
  /** What quotes, or their equivalent, say about a field. */
  enum Quoting {
    /** Nothing, since everything has them. */
    ALL,
    /** They are used only where needed, so a field that has them is text as it stands. */
    MINIMAL,
    /** Every string has them, as R writes it: digits in them are text, but a date is a date. */
    STRINGS,
    /** As {@link #STRINGS}, in a format that has a null of its own. */
    JSON
  }

  /**
   * What a file's first pass settled.
   *
   * @param names the columns' names as the file or the user gave them, perhaps empty or repeated
   * @param replaced the header's own names, if others took their place
   * @param description what was detected, in a few words
   */
  record Shape(List<String> names, List<String> replaced, boolean header, String description) {}

  Input input();

  /** Valid once the file has been scanned. */
  Shape shape();

  /** What stands above the rows, in a format that has a header. */
  default Optional<Heading> heading() {
    return Optional.empty();
  }

  /** The delimiter, or 0 for a format that has none. */
  default char delimiter() {
    return 0;
  }

  Quoting quoting(List<Evidence> columns);

  /** Runs {@code work} on several blocks at once, and gives the results to the sink in order. */
  <T> void scan(Function<RawBlock, T> work, Predicate<T> sink);
}
