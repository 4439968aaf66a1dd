package mlx.runtime.column;

import java.util.EnumSet;
import java.util.Locale;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;

/** The types of column that users see. Each covers one or more of Spark's. */
public enum ColumnType {
  INTEGER,
  NUMBER,
  TEXT,
  BOOLEAN,
  DATE,
  TIMESTAMP,
  /** A sparse vector, such as word counts: its size, rising indices and their values. */
  SPARSE,
  /** Nested or binary values, which are passed through. */
  OTHER;

  /** The Spark type of {@link #SPARSE}. */
  public static StructType sparseStruct() {
    return new StructType()
        .add("size", DataTypes.IntegerType)
        .add("indices", DataTypes.createArrayType(DataTypes.IntegerType))
        .add("values", DataTypes.createArrayType(DataTypes.DoubleType));
  }

  public static ColumnType of(DataType type) {
    if (type instanceof IntegralType) {
      return INTEGER;
    } else if (type instanceof NumericType) {
      return NUMBER;
    } else if (type instanceof StringType) {
      return TEXT;
    } else if (type instanceof BooleanType) {
      return BOOLEAN;
    } else if (type instanceof DateType) {
      return DATE;
    } else if (type instanceof TimestampType || type instanceof TimestampNTZType) {
      return TIMESTAMP;
    }
    return type instanceof StructType && type.sameType(sparseStruct()) ? SPARSE : OTHER;
  }

  /** The Spark type that mlx gives a new column of this type. */
  public DataType sparkType() {
    return switch (this) {
      case INTEGER -> DataTypes.LongType;
      case NUMBER -> DataTypes.DoubleType;
      case TEXT, OTHER -> DataTypes.StringType;
      case BOOLEAN -> DataTypes.BooleanType;
      case DATE -> DataTypes.DateType;
      case TIMESTAMP -> DataTypes.TimestampType;
      case SPARSE -> sparseStruct();
    };
  }

  /** The narrowest type that holds the values of both. */
  public static ColumnType common(ColumnType a, ColumnType b) {
    if (a == b) {
      return a;
    } else if (a.isNumeric() && b.isNumeric()) {
      return NUMBER;
    }
    return EnumSet.of(a, b).equals(EnumSet.of(DATE, TIMESTAMP)) ? TIMESTAMP : TEXT;
  }

  public boolean isNumeric() {
    return this == INTEGER || this == NUMBER;
  }

  /** The name in options, messages and JSON. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
