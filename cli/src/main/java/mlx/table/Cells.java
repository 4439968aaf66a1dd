package mlx.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Base64;
import java.util.Locale;
import mlx.runtime.column.ColumnType;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** One spelling for the cells of Spark's internal rows: as text, as JSON, and in a grid. */
public final class Cells {
  public static final JsonFactory JSON = new JsonFactory();

  private static final DateTimeFormatter TIMESTAMP =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_DATE)
          .appendLiteral(' ')
          .append(DateTimeFormatter.ISO_LOCAL_TIME)
          .toFormatter(Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private Cells() {}

  /** The cell as CSV spells it, or null if it is missing or NaN. Nested values are JSON. */
  public static @Nullable String text(SpecializedGetters row, int column, DataType type) {
    if (type instanceof DecimalType exact && !row.isNullAt(column)) {
      return decimal(row, column, exact).toPlainString();
    }
    Object cell = value(row, column, type);
    return cell == null ? null : text(cell);
  }

  /** A grid's cell as CSV spells it. */
  public static String text(Object cell) {
    if (cell instanceof Double number) {
      return number(number);
    }
    return cell instanceof Instant instant ? TIMESTAMP.format(instant) : cell.toString();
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

  /** The cell as a String, Long, Double, Boolean, LocalDate or Instant; null if missing or NaN. */
  public static @Nullable Object value(SpecializedGetters row, int column, DataType type) {
    if (row.isNullAt(column)) {
      return null;
    }
    return switch (ColumnType.of(type)) {
      case TEXT -> row.getUTF8String(column).toString();
      case INTEGER ->
          type instanceof LongType
              ? row.getLong(column)
              : ((Number) row.get(column, type)).longValue();
      case NUMBER -> {
        double number = real(row, column, type);
        yield Double.isNaN(number) ? null : number;
      }
      case BOOLEAN -> row.getBoolean(column);
      case DATE -> LocalDate.ofEpochDay(row.getInt(column));
      case TIMESTAMP -> DateTimeUtils.microsToInstant(row.getLong(column));
      case SPARSE, OTHER -> other(row, column, type);
    };
  }

  private static double real(SpecializedGetters row, int column, DataType type) {
    if (type instanceof DecimalType decimal) {
      return decimal(row, column, decimal).doubleValue();
    }
    // By way of its digits, so that 0.1f is 0.1 and not 0.10000000149.
    return type instanceof FloatType
        ? Double.parseDouble(NumberOutput.toString(row.getFloat(column), true))
        : row.getDouble(column);
  }

  private static BigDecimal decimal(SpecializedGetters row, int column, DecimalType type) {
    return row.getDecimal(column, type.precision(), type.scale()).toJavaBigDecimal();
  }

  private static String other(SpecializedGetters row, int column, DataType type) {
    if (type instanceof BinaryType) {
      return Base64.getEncoder().encodeToString(row.getBinary(column));
    }
    if (!isNested(type)) {
      return String.valueOf(row.get(column, type));
    }
    StringWriter text = new StringWriter();
    try (JsonGenerator json = JSON.createGenerator(text)) {
      write(json, row, column, type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  public static boolean isNested(DataType type) {
    return type instanceof StructType || type instanceof ArrayType || type instanceof MapType;
  }

  /** Writes the cell as a JSON value. */
  public static void write(JsonGenerator json, SpecializedGetters row, int column, DataType type)
      throws IOException {
    if (row.isNullAt(column)) {
      json.writeNull();
    } else if (isNested(type)) {
      writeNested(json, row, column, type);
    } else if (type instanceof DecimalType decimal) {
      json.writeNumber(decimal(row, column, decimal).toPlainString());
    } else {
      Object cell = value(row, column, type);
      if (cell == null) {
        json.writeNull();
      } else if (cell instanceof Long || (cell instanceof Double real && !real.isInfinite())) {
        json.writeNumber(text(cell));
      } else if (cell instanceof Boolean truth) {
        json.writeBoolean(truth);
      } else {
        json.writeString(cell.toString());
      }
    }
  }

  private static void writeNested(
      JsonGenerator json, SpecializedGetters row, int column, DataType type) throws IOException {
    if (type instanceof ArrayType array) {
      ArrayData items = row.getArray(column);
      json.writeStartArray();
      for (int i = 0; i < items.numElements(); i++) {
        write(json, items, i, array.elementType());
      }
      json.writeEndArray();
      return;
    }
    json.writeStartObject();
    if (type instanceof StructType struct) {
      InternalRow members = row.getStruct(column, struct.size());
      for (int i = 0; i < struct.size(); i++) {
        json.writeFieldName(struct.fields()[i].name());
        write(json, members, i, struct.fields()[i].dataType());
      }
    } else if (type instanceof MapType map) {
      MapData entries = row.getMap(column);
      for (int i = 0; i < entries.numElements(); i++) {
        json.writeFieldName(String.valueOf(text(entries.keyArray(), i, map.keyType())));
        write(json, entries.valueArray(), i, map.valueType());
      }
    }
    json.writeEndObject();
  }

  /** A grid's cell as Spark holds it in a column of this type. */
  public static Object internal(Object cell, ColumnType type) {
    return switch (type) {
      case INTEGER -> ((Number) cell).longValue();
      case NUMBER -> ((Number) cell).doubleValue();
      case BOOLEAN -> cell;
      case DATE -> Math.toIntExact(((LocalDate) cell).toEpochDay());
      case TIMESTAMP ->
          DateTimeUtils.instantToMicros(
              cell instanceof LocalDate day
                  ? day.atStartOfDay(ZoneOffset.UTC).toInstant()
                  : (Instant) cell);
      case TEXT, SPARSE, OTHER -> UTF8String.fromString(text(cell));
    };
  }

  /** A row that shares no memory with the reader's buffers, at any depth. */
  static InternalRow copy(InternalRow row, StructType schema) {
    StructField[] fields = schema.fields();
    @Nullable Object[] cells = new Object[fields.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = copy(row, i, fields[i].dataType());
    }
    return new GenericInternalRow(cells);
  }

  private static @Nullable Object copy(SpecializedGetters row, int column, DataType type) {
    if (row.isNullAt(column)) {
      return null;
    } else if (type instanceof StringType) {
      return row.getUTF8String(column).copy();
    } else if (type instanceof StructType struct) {
      return copy(row.getStruct(column, struct.size()), struct);
    } else if (type instanceof ArrayType array) {
      return copy(row.getArray(column), array.elementType());
    } else if (type instanceof MapType map) {
      MapData entries = row.getMap(column);
      return new ArrayBasedMapData(
          copy(entries.keyArray(), map.keyType()), copy(entries.valueArray(), map.valueType()));
    }
    return row.get(column, type);
  }

  private static ArrayData copy(ArrayData array, DataType type) {
    @Nullable Object[] items = new Object[array.numElements()];
    for (int i = 0; i < items.length; i++) {
      items[i] = copy(array, i, type);
    }
    return new GenericArrayData(items);
  }
}
