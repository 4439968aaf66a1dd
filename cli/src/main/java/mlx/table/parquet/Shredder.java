package mlx.table.parquet;

import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import mlx.runtime.column.ColumnType;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.ByteType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.ShortType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Takes one column's values apart into Parquet's leaf columns, with their repetition and definition
 * levels (Melnik et al., "Dremel", 2010), for a schema made by {@link ParquetSchemas}.
 */
final class Shredder {
  private enum Shape {
    LONG,
    DOUBLE,
    TEXT,
    INT,
    BOOLEAN,
    FLOAT,
    SMALL_INT,
    DECIMAL,
    BINARY,
    STRUCT,
    ARRAY,
    MAP
  }

  private final DataType type;
  private final Shape shape;
  private final int repetition;
  private final int definition;
  private final Shredder[] children;
  private final LeafColumn[] leaves;
  private final LeafColumn leaf;

  /** Takes the leaves that it needs from {@code unclaimed}, which are in the schema's order. */
  static Shredder of(DataType type, Iterator<LeafColumn> unclaimed) {
    return new Shredder(type, 0, 1, unclaimed);
  }

  private Shredder(DataType type, int repetition, int definition, Iterator<LeafColumn> unclaimed) {
    this.type = type;
    this.shape = shapeOf(type);
    this.repetition = repetition;
    this.definition = definition;
    List<Shredder> parts = new ArrayList<>();
    if (type instanceof StructType struct) {
      for (StructField field : struct.fields()) {
        parts.add(new Shredder(field.dataType(), repetition, definition + 1, unclaimed));
      }
    } else if (type instanceof ArrayType array) {
      parts.add(new Shredder(array.elementType(), repetition + 1, definition + 2, unclaimed));
    } else if (type instanceof MapType map) {
      parts.add(new Shredder(map.keyType(), repetition + 1, definition + 1, unclaimed));
      parts.add(new Shredder(map.valueType(), repetition + 1, definition + 2, unclaimed));
    }
    children = parts.toArray(Shredder[]::new);
    leaves =
        parts.isEmpty()
            ? new LeafColumn[] {unclaimed.next()}
            : parts.stream().flatMap(part -> Stream.of(part.leaves)).toArray(LeafColumn[]::new);
    leaf = leaves[0];
  }

  private static Shape shapeOf(DataType type) {
    if (type instanceof StructType) {
      return Shape.STRUCT;
    } else if (type instanceof ArrayType) {
      return Shape.ARRAY;
    } else if (type instanceof MapType) {
      return Shape.MAP;
    } else if (type instanceof DecimalType) {
      return Shape.DECIMAL;
    } else if (type instanceof ByteType || type instanceof ShortType) {
      return Shape.SMALL_INT;
    }
    return switch (ColumnType.of(type)) {
      case INTEGER -> type instanceof LongType ? Shape.LONG : Shape.INT;
      case NUMBER -> type instanceof FloatType ? Shape.FLOAT : Shape.DOUBLE;
      case TEXT -> Shape.TEXT;
      case BOOLEAN -> Shape.BOOLEAN;
      case DATE -> Shape.INT;
      case TIMESTAMP -> Shape.LONG;
      case SPARSE, OTHER -> Shape.BINARY;
    };
  }

  /** Writes one value, whose first leaf entries get the repetition level {@code repeat}. */
  void write(SpecializedGetters row, int i, int repeat) {
    if (row.isNullAt(i)) {
      absent(repeat, definition - 1);
      return;
    }
    // The commonest shapes are kept apart from the rest, so that the compiler inlines them.
    if (shape == Shape.LONG) {
      number(row.getLong(i), repeat);
    } else if (shape == Shape.DOUBLE) {
      real(row.getDouble(i), repeat);
    } else {
      writeOther(row, i, repeat);
    }
  }

  private void writeOther(SpecializedGetters row, int i, int repeat) {
    switch (shape) {
      case TEXT -> {
        leaf.levels(repeat, definition);
        leaf.text(row.getUTF8String(i));
      }
      case INT -> number(row.getInt(i), repeat);
      case BOOLEAN -> number(row.getBoolean(i) ? 1 : 0, repeat);
      case FLOAT -> real(row.getFloat(i), repeat);
      case SMALL_INT -> number(((Number) row.get(i, type)).longValue(), repeat);
      case DECIMAL -> decimal((Decimal) row.get(i, type), repeat);
      case BINARY -> bytes(row.getBinary(i), repeat);
      case STRUCT -> struct(row.getStruct(i, children.length), repeat);
      case ARRAY -> repeated(repeat, row.getArray(i));
      case MAP -> repeated(repeat, row.getMap(i).keyArray(), row.getMap(i).valueArray());
      default -> throw new IllegalStateException(shape.name());
    }
  }

  private void number(long bits, int repeat) {
    leaf.levels(repeat, definition);
    leaf.number(bits);
  }

  private void bytes(byte[] value, int repeat) {
    leaf.levels(repeat, definition);
    leaf.bytes(value, 0, value.length);
  }

  /** A table's own columns hold no NaN; nested values pass through as they are. */
  private void real(double value, int repeat) {
    if (definition == 1 && Double.isNaN(value)) {
      absent(repeat, 0);
    } else {
      number(
          shape == Shape.DOUBLE
              ? Double.doubleToRawLongBits(value)
              : Float.floatToRawIntBits((float) value),
          repeat);
    }
  }

  private void decimal(Decimal value, int repeat) {
    DecimalType declared = (DecimalType) type;
    BigInteger unscaled =
        value.toJavaBigDecimal().setScale(declared.scale(), RoundingMode.HALF_UP).unscaledValue();
    if (declared.precision() <= ParquetSchemas.LONG_DECIMAL_DIGITS) {
      number(unscaled.longValue(), repeat);
      return;
    }
    ByteBuffer wide = ByteBuffer.allocate(ParquetSchemas.WIDE_DECIMAL_BYTES);
    wide.putLong(unscaled.shiftRight(Long.SIZE).longValue()).putLong(unscaled.longValue());
    bytes(wide.array(), repeat);
  }

  private void struct(InternalRow members, int repeat) {
    for (int i = 0; i < children.length; i++) {
      children[i].write(members, i, repeat);
    }
  }

  private void repeated(int repeat, ArrayData... arrays) {
    int size = arrays[0].numElements();
    if (size == 0) {
      absent(repeat, definition);
    }
    for (int child = 0; child < arrays.length; child++) {
      for (int i = 0; i < size; i++) {
        children[child].write(arrays[child], i, i == 0 ? repeat : repetition + 1);
      }
    }
  }

  private void absent(int repeat, int defined) {
    for (LeafColumn each : leaves) {
      each.levels(repeat, defined);
    }
  }
}
