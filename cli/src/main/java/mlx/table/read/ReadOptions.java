package mlx.table.read;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.parse.Dates;
import mlx.runtime.parse.Reading;
import mlx.table.Cols;
import org.jspecify.annotations.Nullable;

/**
 * What overrides detection when a table is read. Whatever is null is detected.
 *
 * @param sourceColumn the name of a column to add, for each row's file
 * @param badRows an existing file for malformed records, which are otherwise an error
 * @param explain whether to say all that was found, and not only what was doubtful
 */
public record ReadOptions(
    Layout layout,
    Typing typing,
    Selection selection,
    @Nullable String sourceColumn,
    @Nullable Path badRows,
    boolean explain,
    @Nullable Earlier earlier) {
  /** Detect everything. */
  public static final ReadOptions DETECT =
      new ReadOptions(Layout.DETECT, Typing.DETECT, Selection.TABLE, null, null, false, null);

  /**
   * How a file divides into records and fields.
   *
   * @param quote one character, or empty for none
   * @param names a comma list, in which {@code c1..c26} is a range
   * @param skip the lines above the table
   * @param headerRows the rows of the header, of which the first has the names
   */
  public record Layout(
      @Nullable Character delimiter,
      @Nullable String quote,
      @Nullable Boolean header,
      @Nullable String names,
      @Nullable Charset encoding,
      @Nullable Integer skip,
      @Nullable Integer headerRows,
      @Nullable String sheet) {
    static final Layout DETECT = new Layout(null, null, null, null, null, null, null, null);
  }

  /**
   * How fields become values.
   *
   * @param missing the markers of a missing value; empty for the usual ones
   */
  public record Typing(
      List<String> missing,
      List<Forced> types,
      @Nullable Character decimal,
      @Nullable String dateFormat,
      @Nullable Integer century,
      @Nullable String zone) {
    static final Typing DETECT = new Typing(List.of(), List.of(), null, null, null, null);

    /** The type that was asked for, by column name. */
    public Map<String, ColumnType> forced(List<Field> fields, String place) {
      Map<String, ColumnType> forced = new HashMap<>();
      for (Forced each : types) {
        Cols.select(each.cols(), fields, place)
            .forEach(field -> forced.put(field.name(), each.type()));
      }
      return forced;
    }
  }

  /**
   * Which rows a database gives, and in what order.
   *
   * @param query takes the place of a table
   * @param orderBy a list of columns, which comes before the primary key
   */
  public record Selection(@Nullable String query, @Nullable String orderBy) {
    /** A whole table, in the order of its key. */
    public static final Selection TABLE = new Selection(null, null);
  }

  /** A type for some columns. */
  public record Forced(String cols, ColumnType type) {}

  /**
   * The reading of the training data.
   *
   * @param optional the columns that a file with no header may lack, such as the target
   */
  public record Earlier(Reading reading, Set<String> optional) {}

  /** The same options, falling back on the types, markers and names of an earlier reading. */
  public ReadOptions like(Reading reading, Collection<String> optional) {
    return new ReadOptions(
        layout,
        typing,
        selection,
        sourceColumn,
        badRows,
        explain,
        new Earlier(reading, Set.copyOf(optional)));
  }

  public Reading.Conventions earlierConventions() {
    Reading.Conventions conventions = earlier == null ? null : earlier.reading().conventions();
    return Objects.requireNonNullElse(conventions, Reading.Conventions.NONE);
  }

  public Map<String, ColumnType> earlierTypes() {
    Map<String, ColumnType> types = new HashMap<>();
    if (earlier != null) {
      earlier.reading().columns().forEach(field -> types.put(field.name(), field.type()));
    }
    return types;
  }

  public List<String> missing() {
    return typing.missing().isEmpty() && earlier != null
        ? earlier.reading().missing()
        : typing.missing();
  }

  public @Nullable String dateFormat() {
    return typing.dateFormat() != null ? typing.dateFormat() : earlierConventions().dateFormat();
  }

  public @Nullable Integer century() {
    return typing.century() != null ? typing.century() : earlierConventions().century();
  }

  public @Nullable String zone() {
    return typing.zone() != null || earlier == null ? typing.zone() : earlier.reading().zone();
  }

  public Dates dates() {
    return Dates.of(dateFormat(), century(), zone());
  }
}
