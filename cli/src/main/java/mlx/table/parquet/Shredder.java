package mlx.table.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.column.Column;
import mlx.runtime.column.LongColumn;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.SparseVector;
import mlx.runtime.column.TextColumn;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Takes one column's values apart into Parquet's leaf columns, with their repetition and definition
 * levels (Melnik et al., "Dremel", 2010), for a schema made by {@link ParquetSchemas}.
 */
final class Shredder {
  private final DataType type;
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

  /** Writes a table's own column, in which NaN is a missing value. */
  void write(Column column) {
    if (column instanceof TextColumn texts) {
      leaf.texts(texts);
    } else if (column instanceof LongColumn longs) {
      for (int row = 0; row < longs.size(); row++) {
        if (longs.missing()[row]) {
          leaf.levels(0, 0);
        } else {
          number(longs.values()[row], 0);
        }
      }
    } else if (column instanceof NumberColumn numbers) {
      for (double value : numbers.values()) {
        if (Double.isNaN(value)) {
          leaf.levels(0, 0);
        } else {
          real(value, 0);
        }
      }
    } else {
      IntStream.range(0, column.size()).forEach(row -> write(column.exact(row), 0));
    }
  }

  /** Writes one value, whose first leaf entries get the repetition level {@code repeat}. */
  private void write(@Nullable Object cell, int repeat) {
    if (cell == null) {
      absent(repeat, definition - 1);
    } else if (cell instanceof SparseVector vector) {
      int[] indices = vector.indices();
      children[0].number(vector.size(), repeat);
      children[1].repeated(
          indices.length, repeat, (i, level) -> children[1].children[0].number(indices[i], level));
      children[2].repeated(
          indices.length,
          repeat,
          (i, level) -> children[2].children[0].real(vector.values()[i], level));
    } else if (cell instanceof List<?> items) {
      nested(items, repeat);
    } else if (type instanceof DoubleType || type instanceof FloatType) {
      real(NumberColumn.toDouble(cell), repeat);
    } else if (cell instanceof BigDecimal exact) {
      decimal(exact, repeat);
    } else if (cell instanceof String text) {
      bytes(text.getBytes(UTF_8), repeat);
    } else if (cell instanceof byte[] binary) {
      bytes(binary, repeat);
    } else {
      number(LongColumn.encode(cell), repeat);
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

  private void real(double value, int repeat) {
    number(
        type instanceof FloatType
            ? Float.floatToRawIntBits((float) value)
            : Double.doubleToRawLongBits(value),
        repeat);
  }

  private void decimal(BigDecimal value, int repeat) {
    DecimalType declared = (DecimalType) type;
    BigInteger unscaled = value.setScale(declared.scale(), RoundingMode.HALF_UP).unscaledValue();
    if (declared.precision() <= ParquetSchemas.LONG_DECIMAL_DIGITS) {
      number(unscaled.longValue(), repeat);
      return;
    }
    ByteBuffer wide = ByteBuffer.allocate(ParquetSchemas.WIDE_DECIMAL_BYTES);
    wide.putLong(unscaled.shiftRight(Long.SIZE).longValue()).putLong(unscaled.longValue());
    bytes(wide.array(), repeat);
  }

  private void nested(List<?> items, int repeat) {
    if (type instanceof StructType) {
      for (int i = 0; i < children.length; i++) {
        children[i].write(items.get(i), repeat);
      }
    } else if (type instanceof ArrayType) {
      repeated(items.size(), repeat, (i, level) -> children[0].write(items.get(i), level));
    } else {
      repeated(
          items.size(),
          repeat,
          (i, level) -> {
            children[0].write(((List<?>) items.get(i)).get(0), level);
            children[1].write(((List<?>) items.get(i)).get(1), level);
          });
    }
  }

  /** Writes one item of a list or a map, at a repetition level. */
  private interface ElementWriter {
    void write(int position, int repeat);
  }

  private void repeated(int size, int repeat, ElementWriter item) {
    if (size == 0) {
      absent(repeat, definition);
    }
    for (int i = 0; i < size; i++) {
      item.write(i, i == 0 ? repeat : repetition + 1);
    }
  }

  private void absent(int repeat, int defined) {
    for (LeafColumn each : leaves) {
      each.levels(repeat, defined);
    }
  }
}
