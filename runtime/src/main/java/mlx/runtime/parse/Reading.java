package mlx.runtime.parse;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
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
   * @param spellings those of the columns that have their own; null in format 1, which kept none
   */
  public record Conventions(
      @Nullable String delimiter,
      @Nullable String decimal,
      @Nullable String dateFormat,
      List<String> literal,
      List<String> replaced,
      @Nullable List<Spelling> spellings) {
    public static final Conventions NONE =
        new Conventions(null, null, null, List.of(), List.of(), null);
  }

  public Reading(List<Field> columns, List<String> missing, boolean header) {
    this(columns, missing, header, null);
  }

  /** For a source that carries its own types. */
  public static Reading typed(List<Field> columns) {
    return new Reading(columns, List.of(), true);
  }

  /** How the column was written, if it was read from text by a release that recorded that. */
  public Optional<Spelling> spelling(String column) {
    return Optional.ofNullable(conventions)
        .map(Conventions::spellings)
        .map(
            all ->
                all.stream()
                    .filter(own -> own.column().equals(column))
                    .findFirst()
                    .orElseGet(() -> Spelling.usual(column)));
  }

  /** The parser that read the column. */
  public ValueParser parser(String column) {
    Conventions file = Objects.requireNonNullElse(conventions, Conventions.NONE);
    Spelling own = spelling(column).orElseGet(() -> Spelling.usual(column));
    String decimal = own.decimal() != null ? own.decimal() : file.decimal;
    boolean comma = decimal != null ? decimal.equals(",") : ";".equals(file.delimiter);
    Dates dates = Dates.of(file.dateFormat);
    return new ValueParser(
        comma ? ',' : '.', dates, own.dayFirst() != null ? own.dayFirst() : dates.dayFirst());
  }

  public List<String> names() {
    return columns.stream().map(Field::name).toList();
  }
}
