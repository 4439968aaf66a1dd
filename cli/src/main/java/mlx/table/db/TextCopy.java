package mlx.table.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.table.Cells;
import mlx.table.parquet.PartStore;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Writes the text format of PostgreSQL's COPY. Unlike the binary one, the server reads it into a
 * column of any type, such as a UUID, an enum or a narrower number.
 */
record TextCopy(StructType schema) implements PartStore.Encoder {
  private static final Map<LocalDate, String> INFINITE =
      Map.of(BinaryCopy.INFINITY, "infinity", BinaryCopy.MINUS_INFINITY, "-infinity");

  /** Whether the array can be one of PostgreSQL's. Other nested values are written as JSON. */
  static boolean isFlat(ArrayType array) {
    return !Cells.isNested(array.elementType());
  }

  @Override
  public void write(Iterator<Batch> batches, Path file) throws IOException {
    StructField[] fields = schema.fields();
    StringBuilder text = new StringBuilder();
    try (OutputStream out = Files.newOutputStream(file)) {
      while (batches.hasNext()) {
        Batch batch = batches.next();
        text.setLength(0);
        for (int row = 0; row < batch.rows(); row++) {
          for (int c = 0; c < fields.length; c++) {
            field(text, batch.column(c), row, fields[c].dataType());
            text.append(c < fields.length - 1 ? '\t' : '\n');
          }
        }
        out.write(text.toString().getBytes(UTF_8));
      }
    }
  }

  private static void field(StringBuilder text, Column column, int row, DataType type) {
    Object cell = column.exact(row);
    if (cell == null) {
      text.append("\\N");
    } else if (cell instanceof Long whole) {
      text.append(whole.longValue());
    } else if (cell instanceof Number || cell instanceof Boolean || cell instanceof Temporal) {
      text.append(scalar(cell, type));
    } else if (cell instanceof List<?> items && type instanceof ArrayType array && isFlat(array)) {
      escape(text, array(items, array.elementType()));
    } else {
      escape(
          text,
          Cells.isNested(type)
              ? String.valueOf(Cells.text(column, row, type))
              : scalar(cell, type));
    }
  }

  private static void escape(StringBuilder text, String value) {
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      switch (c) {
        case '\\' -> text.append("\\\\");
        case '\t' -> text.append("\\t");
        case '\n' -> text.append("\\n");
        case '\r' -> text.append("\\r");
        default -> text.append(c);
      }
    }
  }

  private static String array(List<?> items, DataType element) {
    StringJoiner array = new StringJoiner(",", "{", "}");
    for (Object item : items) {
      array.add(
          item == null
              ? "NULL"
              : '"' + scalar(item, element).replace("\\", "\\\\").replace("\"", "\\\"") + '"');
    }
    return array.toString();
  }

  private static String scalar(Object cell, DataType type) {
    if (cell instanceof Double number) {
      return Cells.text(type instanceof FloatType ? Cells.widen(number.floatValue()) : number);
    } else if (cell instanceof byte[] bytes) {
      return "\\x" + HexFormat.of().formatHex(bytes);
    } else if (cell instanceof LocalDate day) {
      return time(day, LocalTime.MIDNIGHT, "");
    } else if (cell instanceof Instant instant) {
      LocalDateTime utc = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
      return time(utc.toLocalDate(), utc.toLocalTime(), " " + utc.toLocalTime() + "+00");
    }
    return cell.toString();
  }

  /** PostgreSQL has no year 0, and no sign before a year. */
  private static String time(LocalDate day, LocalTime time, String clock) {
    int year = day.getYear();
    if (year >= 1 && year < BinaryCopy.INFINITY.getYear()) {
      return day + clock;
    }
    String spelt =
        String.format(
            Locale.ROOT,
            "%04d-%02d-%02d%s%s",
            year < 1 ? 1 - year : year,
            day.getMonthValue(),
            day.getDayOfMonth(),
            clock,
            year < 1 ? " BC" : "");
    return time.equals(LocalTime.MIDNIGHT) ? INFINITE.getOrDefault(day, spelt) : spelt;
  }
}
