package mlx.table;

import java.util.List;

/**
 * How a table's source was read, so that a file for scoring can be read in the same way.
 *
 * @param columns the source's columns in order, with the types that they were given
 * @param missing the markers that stood for a missing value
 */
public record Reading(List<Field> columns, List<String> missing, boolean header) {
  /** For a source that carries its own types. */
  public static Reading typed(List<Field> columns) {
    return new Reading(columns, List.of(), true);
  }
}
