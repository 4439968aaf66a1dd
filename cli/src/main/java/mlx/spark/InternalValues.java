package mlx.spark;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.LongColumn;
import mlx.runtime.column.SparseVector;
import mlx.runtime.common.MlxException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.ByteType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.ShortType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Converts between the cells of a {@link Column} and the values that Catalyst holds. */
final class InternalValues {
  private InternalValues() {}

  /** The cell of a whole column's value, which shares no memory with Spark's. */
  static @Nullable Object cell(@Nullable Object value, DataType type, ColumnType kind) {
    if (kind == ColumnType.SPARSE && value instanceof InternalRow vector) {
      int[] indices = vector.isNullAt(1) ? new int[0] : vector.getArray(1).toIntArray();
      double[] values = vector.isNullAt(2) ? new double[0] : vector.getArray(2).toDoubleArray();
      if (indices.length != values.length) {
        throw MlxException.badData(
            "a sparse vector has more indices than values, or fewer",
            "Make it again with textfeat.");
      }
      return new SparseVector(
          vector.isNullAt(0) ? 0 : Math.max(0, vector.getInt(0)), indices, values);
    }
    return plain(value, type);
  }

  static @Nullable Object get(SpecializedGetters row, int position, DataType type) {
    return row.isNullAt(position) ? null : row.get(position, type);
  }

  private static @Nullable Object plain(@Nullable Object value, DataType type) {
    if (value instanceof UTF8String) {
      return value.toString();
    } else if (value instanceof Decimal exact) {
      return exact.toJavaBigDecimal();
    } else if (value instanceof Float || value instanceof Double) {
      return ((Number) value).doubleValue();
    } else if (value instanceof Number whole) {
      return LongColumn.decode(whole.longValue(), SparkTypes.kind(type));
    } else if (value instanceof InternalRow members) {
      StructField[] fields = ((StructType) type).fields();
      return list(fields.length, i -> plain(members, i, fields[i].dataType()));
    } else if (value instanceof ArrayData items) {
      return list(items.numElements(), i -> plain(items, i, ((ArrayType) type).elementType()));
    } else if (value instanceof MapData entries) {
      MapType map = (MapType) type;
      return list(
          entries.numElements(),
          i ->
              Arrays.asList(
                  plain(entries.keyArray(), i, map.keyType()),
                  plain(entries.valueArray(), i, map.valueType())));
    }
    return value;
  }

  private static @Nullable Object plain(SpecializedGetters row, int position, DataType type) {
    return plain(get(row, position, type), type);
  }

  private static List<@Nullable Object> list(int size, IntFunction<@Nullable Object> items) {
    return Arrays.asList(IntStream.range(0, size).mapToObj(items).toArray());
  }

  /** The value that Catalyst holds for a cell, in a column of this type. */
  static @Nullable Object internal(@Nullable Object cell, DataType type) {
    if (cell == null || cell instanceof Boolean || cell instanceof byte[]) {
      return cell;
    } else if (cell instanceof String text) {
      return UTF8String.fromString(text);
    } else if (cell instanceof SparseVector vector) {
      return new GenericInternalRow(
          new Object[] {
            vector.size(),
            UnsafeArrayData.fromPrimitiveArray(vector.indices()),
            UnsafeArrayData.fromPrimitiveArray(vector.values())
          });
    } else if (cell instanceof List<?> items) {
      return nested(items, type);
    } else if (type instanceof DoubleType) {
      return ((Number) cell).doubleValue();
    } else if (type instanceof FloatType) {
      return ((Number) cell).floatValue();
    } else if (type instanceof DecimalType decimal) {
      return Decimal.apply((BigDecimal) cell, decimal.precision(), decimal.scale());
    }
    long whole = LongColumn.encode(cell);
    if (type instanceof IntegerType || type instanceof DateType) {
      return (int) whole;
    } else if (type instanceof ShortType) {
      return (short) whole;
    }
    return type instanceof ByteType ? (Object) (byte) whole : (Object) whole;
  }

  private static Object nested(List<?> items, DataType type) {
    if (type instanceof StructType struct) {
      return new GenericInternalRow(
          list(items.size(), i -> internal(items.get(i), struct.fields()[i].dataType())).toArray());
    } else if (type instanceof MapType map) {
      return new ArrayBasedMapData(
          array(items.size(), i -> ((List<?>) items.get(i)).get(0), map.keyType()),
          array(items.size(), i -> ((List<?>) items.get(i)).get(1), map.valueType()));
    }
    return array(items.size(), items::get, ((ArrayType) type).elementType());
  }

  private static ArrayData array(int size, IntFunction<@Nullable Object> items, DataType type) {
    return new GenericArrayData(list(size, i -> internal(items.apply(i), type)).toArray());
  }
}
