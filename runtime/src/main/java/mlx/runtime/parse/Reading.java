package mlx.runtime.parse;

import com.fasterxml.jackson.annotation.JsonInclude;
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
 * @param zone whose clock the times are on, if {@code --zone} gave it
 * @param hints null if there are none
 */
public record Reading(
    List<Field> columns,
    List<String> missing,
    boolean header,
    @Nullable Conventions conventions,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String zone,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Hints hints) {
  /**
   * What a small batch might not show for itself. Null stands for whatever was never settled.
   *
   * @param decimal the decimal mark
   * @param dateFormat a pattern, or {@code dmy} or {@code mdy}
   * @param literal the columns in which {@code NA} is a code, not a missing value
   * @param replaced the header's own names, where {@code --names} replaced them
   * @param spellings those of the columns that have their own; null in format 1, which kept none
   * @param century the first of the years that two digits stand for, if {@code --century} gave it
   * @param subheadings the texts of any rows between the names and the values, such as units
   */
  public record Conventions(
      @Nullable String delimiter,
      @Nullable String decimal,
      @Nullable String dateFormat,
      List<String> literal,
      List<String> replaced,
      @Nullable List<Spelling> spellings,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Integer century,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<String> subheadings) {
    public static final Conventions NONE =
        new Conventions(null, null, null, List.of(), List.of(), null, null, null);

    public Conventions withSpellings(List<Spelling> own) {
      return new Conventions(
          delimiter, decimal, dateFormat, literal, replaced, own, century, subheadings);
    }
  }

  /**
   * What the source showed of some columns, beyond their types.
   *
   * @param rowLabels those that only number the rows, as the index that pandas writes does
   * @param categories those whose numbers are the names of levels
   * @param amounts those whose numbers were read from text that may be an {@link Amount}
   */
  public record Hints(List<String> rowLabels, List<String> categories, List<String> amounts) {
    public static final Hints NONE = new Hints(List.of(), List.of(), List.of());
  }

  public Reading(
      List<Field> columns,
      List<String> missing,
      boolean header,
      @Nullable Conventions conventions) {
    this(columns, missing, header, conventions, null, null);
  }

  public Reading(List<Field> columns, List<String> missing, boolean header) {
    this(columns, missing, header, null);
  }

  /** For a source that carries its own types. */
  public static Reading typed(List<Field> columns) {
    return new Reading(columns, List.of(), true);
  }

  /** The same reading, of other columns. */
  public Reading withColumns(List<Field> others) {
    return new Reading(others, missing, header, conventions, zone, hints);
  }

  public Reading withHints(Hints given) {
    return new Reading(
        columns, missing, header, conventions, zone, given.equals(Hints.NONE) ? null : given);
  }

  public Reading withZone(@Nullable String other) {
    return new Reading(columns, missing, header, conventions, other, hints);
  }

  public Hints hintsOrNone() {
    return Objects.requireNonNullElse(hints, Hints.NONE);
  }

  /** How dates and times were read. */
  public Dates dates() {
    Conventions file = Objects.requireNonNullElse(conventions, Conventions.NONE);
    return Dates.of(file.dateFormat, file.century, zone);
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
    Dates dates = dates();
    return new ValueParser(
        comma ? ',' : '.',
        dates,
        own.dayFirst() != null ? own.dayFirst() : dates.dayFirst(),
        hintsOrNone().amounts.contains(column)
            ? ValueParser.Notation.AMOUNTS
            : ValueParser.Notation.USUAL);
  }

  public List<String> names() {
    return columns.stream().map(Field::name).toList();
  }
}
