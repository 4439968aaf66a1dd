package mlx.table;

import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.parquet.column.ColumnWriter;
import org.apache.parquet.io.api.Binary;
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
  private final ColumnWriter[] leaves;

  /** Takes the writers that it needs from {@code writers}, which are in the schema's order. */
  static Shredder of(DataType type, Iterator<ColumnWriter> writers) {
    return new Shredder(type, 0, 1, writers);
  }

  private Shredder(DataType type, int repetition, int definition, Iterator<ColumnWriter> writers) {
    this.type = type;
    this.shape = shapeOf(type);
    this.repetition = repetition;
    this.definition = definition;
    List<Shredder> parts = new ArrayList<>();
    if (type instanceof StructType struct) {
      for (StructField field : struct.fields()) {
        parts.add(new Shredder(field.dataType(), repetition, definition + 1, writers));
      }
    } else if (type instanceof ArrayType array) {
      parts.add(new Shredder(array.elementType(), repetition + 1, definition + 2, writers));
    } else if (type instanceof MapType map) {
      parts.add(new Shredder(map.keyType(), repetition + 1, definition + 1, writers));
      parts.add(new Shredder(map.valueType(), repetition + 1, definition + 2, writers));
    }
    children = parts.toArray(Shredder[]::new);
    leaves =
        parts.isEmpty()
            ? new ColumnWriter[] {writers.next()}
            : parts.stream().flatMap(part -> Stream.of(part.leaves)).toArray(ColumnWriter[]::new);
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
    ColumnWriter leaf = leaves[0];
    switch (shape) {
      case LONG -> leaf.write(row.getLong(i), repeat, definition);
      case DOUBLE, FLOAT ->
          real(shape == Shape.DOUBLE ? row.getDouble(i) : row.getFloat(i), repeat);
      case TEXT -> leaf.write(binary(row.getUTF8String(i).getBytes()), repeat, definition);
      case INT -> leaf.write(row.getInt(i), repeat, definition);
      case BOOLEAN -> leaf.write(row.getBoolean(i), repeat, definition);
      case SMALL_INT -> leaf.write(((Number) row.get(i, type)).intValue(), repeat, definition);
      case DECIMAL -> decimal((Decimal) row.get(i, type), repeat);
      case BINARY -> leaf.write(binary(row.getBinary(i)), repeat, definition);
      case STRUCT -> struct(row.getStruct(i, children.length), repeat);
      case ARRAY -> repeated(repeat, row.getArray(i));
      case MAP -> repeated(repeat, row.getMap(i).keyArray(), row.getMap(i).valueArray());
    }
  }

  /** Marked as reused, so that Parquet copies what it keeps: the bytes may be a reader's buffer. */
  private static Binary binary(byte[] bytes) {
    return Binary.fromReusedByteArray(bytes);
  }

  private void real(double value, int repeat) {
    if (definition == 1 && Double.isNaN(value)) {
      absent(repeat, 0);
    } else if (shape == Shape.DOUBLE) {
      leaves[0].write(value, repeat, definition);
    } else {
      leaves[0].write((float) value, repeat, definition);
    }
  }

  private void decimal(Decimal value, int repeat) {
    DecimalType declared = (DecimalType) type;
    BigInteger unscaled =
        value.toJavaBigDecimal().setScale(declared.scale(), RoundingMode.HALF_UP).unscaledValue();
    if (declared.precision() <= ParquetSchemas.LONG_DECIMAL_DIGITS) {
      leaves[0].write(unscaled.longValue(), repeat, definition);
      return;
    }
    ByteBuffer wide = ByteBuffer.allocate(ParquetSchemas.WIDE_DECIMAL_BYTES);
    wide.putLong(unscaled.shiftRight(Long.SIZE).longValue()).putLong(unscaled.longValue());
    leaves[0].write(binary(wide.array()), repeat, definition);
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
    for (ColumnWriter leaf : leaves) {
      leaf.writeNull(repeat, defined);
    }
  }
}
