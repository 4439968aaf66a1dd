package mlx.runtime.parse;

import java.util.List;
import mlx.runtime.column.Field;
import org.jspecify.annotations.Nullable;

/**
 * How a table's source was read, so that a file for scoring can be read in the same way.
 *
 * @param columns the source's columns in order, with the types that they were given
 * @param missing the markers that {@code --na} gave; empty where the usual ones applied
 * @param conventions null for a source that carries its own types
 */
public record Reading(
    List<Field> columns, List<String> missing, boolean header, @Nullable Conventions conventions) {
  /**
   * What a small batch might not show for itself. Null stands for whatever was never settled.
   *
   * @param decimal the decimal mark
   * @param dateFormat a pattern, or {@code dmy} or {@code mdy}
   * @param literal the columns in which {@code NA} is a code, not a missing value
   * @param replaced the header's own names, where {@code --names} replaced them
   */
  public record Conventions(
      @Nullable String delimiter,
      @Nullable String decimal,
      @Nullable String dateFormat,
      List<String> literal,
      List<String> replaced) {
    public static final Conventions NONE = new Conventions(null, null, null, List.of(), List.of());
  }

  public Reading(List<Field> columns, List<String> missing, boolean header) {
    this(columns, missing, header, null);
  }

  /** For a source that carries its own types. */
  public static Reading typed(List<Field> columns) {
    return new Reading(columns, List.of(), true);
  }

  public List<String> names() {
    return columns.stream().map(Field::name).toList();
  }
}
