package mlx.runtime.parse;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Optional;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.Finding;
import mlx.runtime.column.Reporter;
import mlx.runtime.column.TextColumn;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/**
 * Reads a column for scoring as training read it, each cell by itself. Whether the cell arrives as
 * text or typed, and whatever its neighbours hold, it gives the same value.
 */
public final class ColumnReader implements Serializable {
  /** The serials of the years 1927 to 2119. Other numbers are more likely years or amounts. */
  private static final int FIRST_SERIAL = 10_000;

  private static final int LAST_SERIAL = 80_000;

  private final ColumnType trained;
  private final CellType given;
  private final ValueParser parser;
  private final Markers markers;
  private final boolean trims;
  private final boolean flag;

  /** The markers that are text, or null if all are because nothing says otherwise. */
  private final @Nullable List<String> literal;

  /** A reader of the source column {@code field}, whose cells now have the type {@code given}. */
  public ColumnReader(Reading reading, Field field, CellType given) {
    Optional<Spelling> spelling = reading.spelling(field.name());
    Reading.Conventions conventions = reading.conventions();
    this.trained = field.type();
    this.given = given;
    this.parser = reading.parser(field.name());
    this.markers = Markers.of(reading.missing());
    this.trims = spelling.isPresent() && !spelling.get().padded();
    this.flag = spelling.map(Spelling::flag).orElse(false);
    if (spelling.isPresent() || conventions == null || !given.equals(CellType.ANY)) {
      this.literal = spelling.map(Spelling::literal).orElse(null);
    } else {
      this.literal = conventions.literal().contains(field.name()) ? List.of("NA") : List.of();
    }
    if (given.kind() != trained && !given.equals(CellType.ANY)) {
      require(trained.isScalar() && given.kind().isScalar(), field);
    }
  }

  private void require(boolean fits, Field field) {
    if (!fits) {
      throw MlxException.badData(
          "column '%s' is %s, but was %s in training"
              .formatted(field.name(), given.kind(), trained),
          "Give the values that training had, or convert them with recode --set.");
    }
  }

  /** The type of training, but that a column of integers may now hold fractions. */
  public ColumnType result() {
    return trained == ColumnType.INTEGER && given.kind() != trained ? ColumnType.NUMBER : trained;
  }

  /** Whether reading would change nothing. */
  public boolean isIdle() {
    if (trained == ColumnType.TEXT) {
      return given.kind() == trained && literal == null;
    }
    return given.kind() == result() && !(markers.given() && trained.isScalar());
  }

  public Column read(Column cells, Reporter reporter) {
    return trained == ColumnType.TEXT && cells instanceof TextColumn text && isClean(text)
        ? cells
        : cells.map(result(), reporter, this::read);
  }

  private boolean isClean(TextColumn text) {
    byte[] b = text.bytes();
    for (int code = 0; code < text.entries(); code++) {
      int from = text.starts()[code];
      int to = text.ends()[code];
      if (from == to
          || isSpace(b[from])
          || isSpace(b[to - 1])
          || markers.find(b, from, to) != null) {
        return false;
      }
    }
    return true;
  }

  private static boolean isSpace(int c) {
    return c == ' ' || c == '\t';
  }

  private @Nullable Object read(Object cell) {
    if (trained == ColumnType.TEXT) {
      return text(Labels.of(cell));
    }
    boolean spelt = cell instanceof String;
    if (spelt || markers.given()) {
      String text = Labels.of(cell).strip();
      if (text.isEmpty() || markers.isMissing(text, true)) {
        return null;
      }
    }
    Object value = spelt ? parse(cell.toString(), parser) : convert(cell);
    return value != null ? value : respelt(Labels.of(cell).strip());
  }

  private @Nullable String text(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isSpace(text.charAt(from))) {
      from++;
    }
    while (from < to && isSpace(text.charAt(to - 1))) {
      to--;
    }
    String bare = text.substring(from, to);
    boolean marker = bare.isEmpty() || markers.isMissing(bare, false);
    return marker && literal != null && !literal.contains(bare) ? null : trims ? bare : text;
  }

  private @Nullable Object parse(String text, ValueParser with) {
    Object value = with.parse(text, trained);
    return value == null && trained == ColumnType.INTEGER
        ? with.parse(text, ColumnType.NUMBER)
        : value;
  }

  private @Nullable Object convert(Object cell) {
    if (cell instanceof Number number && trained.isNumeric()) {
      if (trained == ColumnType.INTEGER && cell instanceof BigDecimal exact) {
        return parse(exact.toPlainString(), ValueParser.ISO);
      }
      return trained == ColumnType.INTEGER ? cell : Double.valueOf(number.doubleValue());
    } else if (cell instanceof Temporal time && trained.isTemporal()) {
      return Dates.as(time, trained);
    }
    return trained == ColumnType.BOOLEAN ? parser.parse(Labels.of(cell), trained) : null;
  }

  /** A value that training's way cannot read, but that has only one other meaning. */
  private Object respelt(String text) {
    Object value = null;
    if (trained.isNumeric()) {
      value =
          parse(
              text,
              new ValueParser(
                  parser.mark() == '.' ? ',' : '.', parser.dates(), null, parser.notation()));
      boolean word = text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
      if ((flag || word) && parser.parse(text, ColumnType.BOOLEAN) instanceof Boolean truth) {
        value = truth ? 1L : 0L;
      }
    } else if (trained == ColumnType.BOOLEAN) {
      value = parser.parse(Labels.meaning(text), trained);
    } else if (trained.isTemporal()) {
      if (parser.parse(text, ColumnType.NUMBER) instanceof Double days) {
        if (days >= FIRST_SERIAL && days <= LAST_SERIAL) {
          value = Dates.as(Dates.ofSerial(days, false).toInstant(ZoneOffset.UTC), trained);
          return Finding.SERIAL.about(value, Words.quote(text) + " as " + value);
        }
      } else {
        // A date in the other order stays unreadable, as a warning that its neighbours are misread.
        value = parser.with(ValueParser.Notation.ISO).parse(text, trained);
      }
    }
    return value == null
        ? Finding.UNREADABLE.about(null, "cannot read " + Words.quote(text) + " as " + trained)
        : Finding.MATCHED.about(value, Words.quote(text) + " as " + Labels.of(value));
  }
}
