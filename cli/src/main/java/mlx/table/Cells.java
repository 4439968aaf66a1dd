package mlx.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.ObjectColumn;
import mlx.runtime.column.SparseVector;
import mlx.runtime.parse.Dates;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.jspecify.annotations.Nullable;

/** One spelling for cells, by the type that their file has: as text, as JSON, and in a grid. */
public final class Cells {
  public static final JsonFactory JSON = new JsonFactory();

  private Cells() {}

  /** The cell as CSV spells it, or null if it is missing. Nested values are JSON. */
  public static @Nullable String text(Column column, int row, DataType type) {
    if (column.exact(row) instanceof BigDecimal exact) {
      return exact.toPlainString();
    }
    Object cell = value(column, row, type);
    return cell == null ? null : text(cell);
  }

  /** A grid's cell as CSV spells it. */
  public static String text(Object cell) {
    if (cell instanceof Double number) {
      return number(number);
    }
    return cell instanceof Instant instant ? Dates.format(instant) : cell.toString();
  }

  /** The fewest digits that read back as the same number, with an exponent only at the extremes. */
  private static String number(double value) {
    String shortest = NumberOutput.toString(value, true);
    double size = Math.abs(value);
    if (shortest.indexOf('E') < 0 || size < 1e-7 || size >= 1e15) {
      return shortest;
    }
    BigDecimal exact = new BigDecimal(shortest).stripTrailingZeros();
    return exact.setScale(Math.max(1, exact.scale())).toPlainString();
  }

  /** The cell as a String, Long, Double, Boolean, LocalDate or Instant; null if it is missing. */
  public static @Nullable Object value(Column column, int row, DataType type) {
    Object cell = column.get(row);
    if (cell == null || !isNested(type)) {
      return scalar(cell, type);
    }
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      write(json, cell, type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static @Nullable Object scalar(@Nullable Object cell, DataType type) {
    if (cell instanceof Double number && type instanceof FloatType) {
      return widen(number.floatValue());
    }
    return cell instanceof byte[] bytes ? Base64.getEncoder().encodeToString(bytes) : cell;
  }

  /** The double with the same digits, so that 0.1f is 0.1 and not 0.10000000149. */
  public static double widen(float single) {
    return Double.parseDouble(NumberOutput.toString(single, true));
  }

  public static boolean isNested(DataType type) {
    return type instanceof StructType || type instanceof ArrayType || type instanceof MapType;
  }

  /** Writes an {@link Column#exact exact} cell as a JSON value. */
  public static void write(JsonGenerator json, @Nullable Object exact, DataType type)
      throws IOException {
    Object cell = scalar(exact instanceof SparseVector vector ? members(vector) : exact, type);
    if (cell == null || cell.equals(Double.NaN)) {
      json.writeNull();
    } else if (cell instanceof List<?> items) {
      writeNested(json, items, type);
    } else if (cell instanceof BigDecimal decimal) {
      json.writeNumber(decimal.toPlainString());
    } else if (cell instanceof Number number && Double.isFinite(number.doubleValue())) {
      json.writeNumber(text(cell));
    } else if (cell instanceof Boolean truth) {
      json.writeBoolean(truth);
    } else if (cell instanceof Instant time && type instanceof TimestampNTZType) {
      json.writeString(DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time.atOffset(ZoneOffset.UTC)));
    } else {
      json.writeString(cell.toString());
    }
  }

  /** A sparse vector as the struct that files hold. */
  public static List<Object> members(SparseVector vector) {
    return List.of(
        vector.size(),
        Arrays.stream(vector.indices()).boxed().toList(),
        Arrays.stream(vector.values()).boxed().toList());
  }

  private static void writeNested(JsonGenerator json, List<?> items, DataType type)
      throws IOException {
    if (type instanceof ArrayType array) {
      json.writeStartArray();
      for (Object item : items) {
        write(json, item, array.elementType());
      }
      json.writeEndArray();
      return;
    }
    json.writeStartObject();
    for (int i = 0; i < items.size(); i++) {
      if (type instanceof MapType map && items.get(i) instanceof List<?> entry) {
        Column key = new ObjectColumn(ColumnType.OTHER, new Object[] {entry.get(0)});
        json.writeFieldName(String.valueOf(text(key, 0, map.keyType())));
        write(json, entry.get(1), map.valueType());
      } else {
        StructField member = ((StructType) type).fields()[i];
        json.writeFieldName(member.name());
        write(json, items.get(i), member.dataType());
      }
    }
    json.writeEndObject();
  }
}
