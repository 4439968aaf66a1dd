package mlx.table.parquet;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.UUID;
import mlx.runtime.column.Column;
import mlx.runtime.column.Reporter;
import mlx.spark.SparkTypes;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * One column of a Parquet file, as it is read.
 *
 * @param stored its name in the file
 * @param read the type that Spark's reader is asked for
 * @param repair what turns that into the table's column
 */
public record ParquetColumn(String stored, DataType read, Repair repair) implements Serializable {

  /** What is done to values that Spark cannot read. */
  enum Repair {
    NONE,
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
      case NONE -> read;
      case NANOSECONDS -> DataTypes.TimestampType;
      case UUID_BYTES, TIME_MILLIS, TIME_MICROS, TIME_NANOS -> DataTypes.StringType;
    };
  }

  Column repaired(Column values) {
    return repair == Repair.NONE
        ? values
        : values.map(SparkTypes.kind(type()), Reporter.NONE, this::repaired);
  }

  private Object repaired(Object cell) {
    if (cell instanceof byte[] uuid) {
      ByteBuffer bytes = ByteBuffer.wrap(uuid);
      return new UUID(bytes.getLong(), bytes.getLong()).toString();
    } else if (repair == Repair.NANOSECONDS) {
      return Math.floorDiv((Long) cell, 1000);
    }
    long nanos = repair == Repair.TIME_MILLIS ? 1_000_000 : repair == Repair.TIME_MICROS ? 1000 : 1;
    return DateTimeFormatter.ISO_LOCAL_TIME.format(
        LocalTime.MIDNIGHT.plusNanos((Long) cell * nanos));
  }
}
