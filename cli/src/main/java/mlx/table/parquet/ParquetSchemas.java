package mlx.table.parquet;

import static org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit.MICROS;

import java.util.List;
import java.util.stream.Stream;
import mlx.spark.SparkTypes;
import mlx.table.Limits;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Type.Repetition;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;

/** The standard Parquet types that mlx writes for Spark's. */
public final class ParquetSchemas {
  static final int LONG_DECIMAL_DIGITS = 18;
  static final int WIDE_DECIMAL_BYTES = 16;

  private ParquetSchemas() {}

  static MessageType of(StructType schema) {
    for (StructField field : schema.fields()) {
      Limits.checkNesting(field.dataType(), "column '" + field.name() + "'");
    }
    return new MessageType("table", members(schema));
  }

  private static List<Type> members(StructType struct) {
    return Stream.of(struct.fields())
        .map(field -> type(field.name(), field.dataType(), Repetition.OPTIONAL))
        .toList();
  }

  private static Type type(String name, DataType type, Repetition repetition) {
    if (type instanceof StructType struct) {
      return new GroupType(repetition, name, members(struct));
    } else if (type instanceof ArrayType array) {
      Type element = type("element", array.elementType(), Repetition.OPTIONAL);
      return Types.buildGroup(repetition)
          .as(LogicalTypeAnnotation.listType())
          .addField(new GroupType(Repetition.REPEATED, "list", element))
          .named(name);
    } else if (type instanceof MapType map) {
      Type key = type("key", map.keyType(), Repetition.REQUIRED);
      Type value = type("value", map.valueType(), Repetition.OPTIONAL);
      return Types.buildGroup(repetition)
          .as(LogicalTypeAnnotation.mapType())
          .addField(new GroupType(Repetition.REPEATED, "key_value", key, value))
          .named(name);
    }
    PrimitiveTypeName physical = physical(type);
    return Types.primitive(physical, repetition)
        .length(physical == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY ? WIDE_DECIMAL_BYTES : 0)
        .as(logical(type))
        .named(name);
  }

  private static PrimitiveTypeName physical(DataType type) {
    if (type instanceof DecimalType decimal) {
      return decimal.precision() <= LONG_DECIMAL_DIGITS
          ? PrimitiveTypeName.INT64
          : PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
    }
    return switch (SparkTypes.kind(type)) {
      case INTEGER -> type instanceof LongType ? PrimitiveTypeName.INT64 : PrimitiveTypeName.INT32;
      case NUMBER -> type instanceof FloatType ? PrimitiveTypeName.FLOAT : PrimitiveTypeName.DOUBLE;
      case BOOLEAN -> PrimitiveTypeName.BOOLEAN;
      case DATE -> PrimitiveTypeName.INT32;
      case TIMESTAMP -> PrimitiveTypeName.INT64;
      case TEXT, SPARSE, OTHER -> PrimitiveTypeName.BINARY;
    };
  }

  private static @Nullable LogicalTypeAnnotation logical(DataType type) {
    if (type instanceof DecimalType decimal) {
      return LogicalTypeAnnotation.decimalType(decimal.scale(), decimal.precision());
    }
    return switch (SparkTypes.kind(type)) {
      case INTEGER ->
          type.defaultSize() < Integer.BYTES
              ? LogicalTypeAnnotation.intType(Byte.SIZE * type.defaultSize(), true)
              : null;
      case TEXT -> LogicalTypeAnnotation.stringType();
      case DATE -> LogicalTypeAnnotation.dateType();
      case TIMESTAMP -> LogicalTypeAnnotation.timestampType(type instanceof TimestampType, MICROS);
      default -> type instanceof NullType ? LogicalTypeAnnotation.stringType() : null;
    };
  }
}
