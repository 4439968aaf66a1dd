package mlx.spark;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import mlx.runtime.column.CellType;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;

/** Converts between mlx's types of column and Spark's, several of which may be one of mlx's. */
public final class SparkTypes {
  private SparkTypes() {}

  /** The type of a sparse column. */
  public static StructType sparse() {
    return new StructType()
        .add("size", DataTypes.IntegerType)
        .add("indices", DataTypes.createArrayType(DataTypes.IntegerType))
        .add("values", DataTypes.createArrayType(DataTypes.DoubleType));
  }

  public static ColumnType kind(DataType type) {
    if (type instanceof IntegralType) {
      return ColumnType.INTEGER;
    } else if (type instanceof NumericType) {
      return ColumnType.NUMBER;
    } else if (type instanceof StringType) {
      return ColumnType.TEXT;
    } else if (type instanceof BooleanType) {
      return ColumnType.BOOLEAN;
    } else if (type instanceof DateType) {
      return ColumnType.DATE;
    } else if (type instanceof TimestampType || type instanceof TimestampNTZType) {
      return ColumnType.TIMESTAMP;
    }
    return type instanceof StructType && type.sameType(sparse())
        ? ColumnType.SPARSE
        : ColumnType.OTHER;
  }

  /** The type that mlx gives a new column. */
  public static DataType of(ColumnType kind) {
    return switch (kind) {
      case INTEGER -> DataTypes.LongType;
      case NUMBER -> DataTypes.DoubleType;
      case TEXT, OTHER -> DataTypes.StringType;
      case BOOLEAN -> DataTypes.BooleanType;
      case DATE -> DataTypes.DateType;
      case TIMESTAMP -> DataTypes.TimestampType;
      case SPARSE -> sparse();
    };
  }

  public static DataType of(CellType type) {
    String nested = type.nested();
    return nested == null ? of(type.kind()) : DataType.fromJson(nested);
  }

  public static CellType cellType(DataType type) {
    ColumnType kind = kind(type);
    return new CellType(kind, kind == ColumnType.OTHER ? type.json() : null);
  }

  /** The types of all the schema's columns. */
  public static List<CellType> cellTypes(StructType schema) {
    return Stream.of(schema.fields()).map(field -> cellType(field.dataType())).toList();
  }

  /** Every column of a schema but the row number. */
  public static List<Field> fields(StructType schema) {
    return Stream.of(schema.fields())
        .filter(field -> !field.name().equals(Field.ROW))
        .map(field -> new Field(field.name(), kind(field.dataType())))
        .toList();
  }

  /** The schema that mlx gives new columns of these types. */
  public static StructType schema(List<Field> fields) {
    return new StructType(
        fields.stream()
            .map(field -> field(field.name(), of(field.type())))
            .toArray(StructField[]::new));
  }

  public static StructField field(String name, DataType type) {
    return DataTypes.createStructField(name, type, true);
  }

  /** Only the columns at these positions. */
  public static StructType only(StructType schema, int[] columns) {
    return new StructType(
        Arrays.stream(columns).mapToObj(c -> schema.fields()[c]).toArray(StructField[]::new));
  }

  /** The types of a struct's fields, of a list's items, or of a map's keys and values. */
  public static List<DataType> members(DataType type) {
    if (type instanceof StructType struct) {
      return Stream.of(struct.fields()).map(StructField::dataType).toList();
    } else if (type instanceof MapType map) {
      return List.of(map.keyType(), map.valueType());
    }
    return type instanceof ArrayType array ? List.of(array.elementType()) : List.of();
  }

  /** The same nested type, with other {@link #members}. */
  public static DataType withMembers(DataType type, List<DataType> members) {
    if (type instanceof StructType struct) {
      StructField[] fields = struct.fields().clone();
      Arrays.setAll(fields, i -> field(fields[i].name(), members.get(i)));
      return new StructType(fields);
    }
    return type instanceof MapType
        ? DataTypes.createMapType(members.get(0), members.get(1))
        : DataTypes.createArrayType(members.get(0));
  }

  /** Whether a batch and a file can hold values of this type, as they cannot an interval. */
  public static boolean isStorable(DataType type) {
    List<DataType> members = members(type);
    return members.isEmpty()
        ? kind(type) != ColumnType.OTHER || type instanceof BinaryType || type instanceof NullType
        : members.stream().allMatch(SparkTypes::isStorable);
  }
}
