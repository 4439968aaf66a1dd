package mlx.table.db;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Base64;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import mlx.core.Notes;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Reporter;
import mlx.runtime.common.Words;
import mlx.runtime.parse.Markers;
import mlx.runtime.parse.ValueParser;
import mlx.spark.SparkTypes;
import mlx.table.Cells;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/**
 * A column whose type only its values can settle: any column of SQLite's, or a decimal with no
 * stated precision. They are tallied and kept as text, and converted once all have been seen.
 */
final class LooseColumn {
  private static final Pattern ISO_DATE =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\d([ T]\\d\\d:\\d\\d.*)?");
  private static final int DATE_LENGTH = 10;
  private static final int LONG_DIGITS = 18;

  /** The sorts of value. A marker is text such as NA, or none. */
  private enum Sort {
    FLAG,
    WHOLE,
    REAL,
    DECIMAL,
    BLOB,
    MARKER,
    DAY,
    TIME,
    WORDS
  }

  private final SqlColumn column;
  private final boolean datesAsText;
  private final Map<Sort, String> examples = new EnumMap<>(Sort.class);
  private int wholeDigits;
  private int scale;

  LooseColumn(SqlColumn column, boolean datesAsText) {
    this.column = column;
    this.datesAsText = datesAsText;
  }

  /** Tallies the driver's values, and returns them as text. */
  Column tally(Column values) {
    return values.map(ColumnType.TEXT, Reporter.NONE, this::tally);
  }

  private @Nullable String tally(Object cell) {
    if (cell.equals(Double.NaN)) {
      return null;
    }
    String text =
        cell instanceof byte[] blob
            ? Base64.getEncoder().encodeToString(blob)
            : cell instanceof BigDecimal exact ? exact.toPlainString() : Cells.text(cell);
    examples.putIfAbsent(sort(cell, text), text);
    return text;
  }

  private Sort sort(Object cell, String text) {
    if (cell instanceof BigDecimal || cell instanceof BigInteger) {
      BigDecimal exact = new BigDecimal(text);
      wholeDigits = Math.max(wholeDigits, exact.precision() - exact.scale());
      scale = Math.max(scale, exact.scale());
      return Sort.DECIMAL;
    } else if (cell instanceof Double || cell instanceof Float) {
      return Sort.REAL;
    } else if (cell instanceof Number) {
      return text.equals("0") || text.equals("1") ? Sort.FLAG : Sort.WHOLE;
    } else if (cell instanceof byte[]) {
      return Sort.BLOB;
    } else if (isMarker(text)) {
      return Sort.MARKER;
    } else if (datesAsText
        && !examples.containsKey(Sort.WORDS)
        && ISO_DATE.matcher(text).matches()
        && ValueParser.ISO.parse(text, ColumnType.TIMESTAMP) != null) {
      return text.length() == DATE_LENGTH ? Sort.DAY : Sort.TIME;
    }
    return Sort.WORDS;
  }

  private static boolean isMarker(String text) {
    return text.isBlank() || Markers.USUAL.isMissing(text, true);
  }

  /** The type that holds every value. It says what that loses or leaves in doubt. */
  DataType settle(String place, Notes notes) {
    String subject = place + ": column '" + column.name() + "' ";
    Set<Sort> seen = EnumSet.noneOf(Sort.class);
    seen.addAll(examples.keySet());
    boolean marked = seen.remove(Sort.MARKER);
    DataType type = seen.isEmpty() ? column.type() : holding(seen);
    if (type instanceof StringType) {
      if (!EnumSet.of(Sort.DAY, Sort.TIME, Sort.WORDS).containsAll(seen)) {
        List<String> values = seen.stream().map(examples::get).map(Words::quote).toList();
        notes.warn(
            subject + "mixes types, as in " + Words.list(values) + ", so it is read as text");
      }
    } else if (marked && type instanceof BinaryType) {
      return DataTypes.StringType;
    } else if (marked) {
      notes.note(
          subject
              + "has text such as '"
              + examples.get(Sort.MARKER)
              + "', which is read as missing");
    } else if (seen.contains(Sort.DECIMAL) && type instanceof DoubleType) {
      notes.warn(subject + "does not fit a decimal of 38 digits, so it keeps about 15");
    }
    return type;
  }

  private DataType holding(Set<Sort> seen) {
    if (seen.equals(EnumSet.of(Sort.FLAG)) && column.kind() == ColumnType.BOOLEAN) {
      return DataTypes.BooleanType;
    } else if (EnumSet.of(Sort.FLAG, Sort.WHOLE).containsAll(seen)) {
      return DataTypes.LongType;
    } else if (seen.equals(EnumSet.of(Sort.DECIMAL))
        && wholeDigits + scale <= DecimalType.MAX_PRECISION()) {
      return DataTypes.createDecimalType(
          wholeDigits + scale <= LONG_DIGITS ? LONG_DIGITS : DecimalType.MAX_PRECISION(), scale);
    } else if (EnumSet.range(Sort.FLAG, Sort.DECIMAL).containsAll(seen)) {
      return DataTypes.DoubleType;
    } else if (EnumSet.of(Sort.DAY, Sort.TIME).containsAll(seen)) {
      return seen.contains(Sort.TIME) ? DataTypes.TimestampType : DataTypes.DateType;
    }
    return seen.equals(EnumSet.of(Sort.BLOB)) ? DataTypes.BinaryType : DataTypes.StringType;
  }

  /** The text that {@link #tally} gave, as values of the settled type. */
  static Column convert(Column texts, DataType type) {
    ColumnType kind = SparkTypes.kind(type);
    return kind == ColumnType.TEXT
        ? texts
        : texts.map(kind, Reporter.NONE, text -> value((String) text, type, kind));
  }

  private static @Nullable Object value(String text, DataType type, ColumnType kind) {
    if (type instanceof BinaryType) {
      return Base64.getDecoder().decode(text);
    } else if (isMarker(text)) {
      return null;
    } else if (type instanceof DecimalType) {
      return new BigDecimal(text);
    }
    return switch (kind) {
      case INTEGER -> Long.valueOf(text);
      case NUMBER -> Double.valueOf(text);
      case BOOLEAN -> Boolean.valueOf(text.equals("1"));
      default -> ValueParser.ISO.parse(text, kind);
    };
  }
}
