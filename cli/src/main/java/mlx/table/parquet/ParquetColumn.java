package mlx.table.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.UUID;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.vectorized.ColumnVector;

/**
 * One column of a Parquet file, as it is read.
 *
 * @param stored its name in the file
 * @param read the type that Spark's reader is asked for
 * @param repair what turns that into the table's column
 */
public record ParquetColumn(String stored, DataType read, Repair repair) implements Serializable {
  /**
   * What is done to values that Spark cannot read, or would read in a way that mlx does not use.
   */
  enum Repair {
    NONE,
    NAN,
    NANOSECONDS,
    UUID_BYTES,
    TIME_MILLIS,
    TIME_MICROS,
    TIME_NANOS;

    /** The repair that a column's annotation calls for, where Spark is to ignore the annotation. */
    static Repair of(Type type) {
      LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
      if (type.isRepetition(Type.Repetition.REPEATED)) {
        return NONE;
      } else if (logical instanceof TimestampLogicalTypeAnnotation timestamp) {
        return timestamp.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS ? NANOSECONDS : NONE;
      } else if (logical instanceof TimeLogicalTypeAnnotation time) {
        return switch (time.getUnit()) {
          case MILLIS -> TIME_MILLIS;
          case MICROS -> TIME_MICROS;
          case NANOS -> TIME_NANOS;
        };
      }
      return logical instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation ? UUID_BYTES : NONE;
    }
  }

  /** The column's type in the table. */
  DataType type() {
    return switch (repair) {
      case NONE, NAN -> read;
      case NANOSECONDS -> DataTypes.TimestampType;
      case UUID_BYTES, TIME_MILLIS, TIME_MICROS, TIME_NANOS -> DataTypes.StringType;
    };
  }

  /** The first {@code rows} values of a batch, repaired. */
  ColumnVector repaired(ColumnVector values, int rows) {
    if (repair == Repair.NONE || (repair == Repair.NAN && !hasNaN(values, rows))) {
      return values;
    }
    OnHeapColumnVector result = new OnHeapColumnVector(rows, type());
    for (int i = 0; i < rows; i++) {
      if (values.isNullAt(i) || (repair == Repair.NAN && isNaN(values, i))) {
        result.putNull(i);
      } else if (repair == Repair.NANOSECONDS) {
        result.putLong(i, Math.floorDiv(values.getLong(i), 1000));
      } else if (repair != Repair.NAN) {
        result.putByteArray(i, text(values, i).getBytes(UTF_8));
      } else if (read instanceof FloatType) {
        result.putFloat(i, values.getFloat(i));
      } else {
        result.putDouble(i, values.getDouble(i));
      }
    }
    return result;
  }

  private boolean hasNaN(ColumnVector values, int rows) {
    for (int i = 0; i < rows; i++) {
      if (!values.isNullAt(i) && isNaN(values, i)) {
        return true;
      }
    }
    return false;
  }

  private boolean isNaN(ColumnVector values, int i) {
    return Double.isNaN(read instanceof FloatType ? values.getFloat(i) : values.getDouble(i));
  }

  private String text(ColumnVector values, int i) {
    if (repair == Repair.UUID_BYTES) {
      ByteBuffer bytes = ByteBuffer.wrap(values.getBinary(i));
      return new UUID(bytes.getLong(), bytes.getLong()).toString();
    }
    long nanos = repair == Repair.TIME_MILLIS ? 1_000_000 : repair == Repair.TIME_MICROS ? 1000 : 1;
    return DateTimeFormatter.ISO_LOCAL_TIME.format(
        LocalTime.MIDNIGHT.plusNanos(values.getLong(i) * nanos));
  }
}
