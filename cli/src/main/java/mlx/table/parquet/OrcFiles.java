package mlx.table.parquet;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import mlx.core.Context;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.table.Limits;
import mlx.table.read.Input;
import org.apache.hadoop.hive.ql.exec.vector.BytesColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DecimalColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.DoubleColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ListColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.LongColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.MapColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.MultiValuedColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.StructColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.OrcFile;
import org.apache.orc.Reader;
import org.apache.orc.RecordReader;
import org.apache.orc.TypeDescription;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Reads ORC by copying it to Parquet in scratch. Spark's reader would use the JVM's time zone. */
public final class OrcFiles {
  private OrcFiles() {}

  public static Input toParquet(Context context, Input input) {
    Path copy = context.scratch().newPath(".parquet");
    OrcFile.ReaderOptions options =
        OrcFile.readerOptions(ParquetSplit.configuration())
            .useUTCTimestamp(true)
            .convertToProlepticGregorian(true);
    try (Reader reader =
            OrcFile.createReader(new org.apache.hadoop.fs.Path(input.path().toUri()), options);
        RecordReader batches = reader.rows()) {
      if (!(type(reader.getSchema(), input.name(), 0) instanceof StructType schema)
          || schema.isEmpty()) {
        throw new IOException("it has no columns");
      }
      Limits.checkColumns(schema.size(), input.name());
      VectorizedRowBatch batch = reader.getSchema().createRowBatch();
      Iterator<InternalRow> rows =
          new Iterator<>() {
            private int next;

            @Override
            public boolean hasNext() {
              if (next >= batch.size) {
                context.checkCancelled();
                next = 0;
                return refill(batches, batch);
              }
              return true;
            }

            @Override
            public InternalRow next() {
              return struct(batch.cols, next++, schema);
            }
          };
      write(rows, schema, copy);
    } catch (MlxException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw Json.damaged(input.name(), "truncated, or not readable as ORC (" + e.getMessage() + ")")
          .causedBy(e);
    }
    return new Input(input.name(), copy, input.partition());
  }

  private static boolean refill(RecordReader batches, VectorizedRowBatch batch) {
    try {
      return batches.nextBatch(batch);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(Iterator<InternalRow> rows, StructType schema, Path copy) {
    try {
      ParquetOutput.encoder(schema).write(rows, copy);
    } catch (IOException e) {
      throw MlxException.cannotWrite(copy.toString(), e);
    }
  }

  private static DataType type(TypeDescription type, String place, int depth) {
    if (depth > Limits.NESTING) {
      throw Limits.tooDeep(place);
    }
    IntFunction<DataType> child = i -> type(type.getChildren().get(i), place, depth + 1);
    return switch (type.getCategory()) {
      case BOOLEAN -> DataTypes.BooleanType;
      case BYTE, SHORT, INT, LONG -> DataTypes.LongType;
      case FLOAT -> DataTypes.FloatType;
      case DOUBLE -> DataTypes.DoubleType;
      case STRING, VARCHAR, CHAR -> DataTypes.StringType;
      case BINARY -> DataTypes.BinaryType;
      case DATE -> DataTypes.DateType;
      case TIMESTAMP, TIMESTAMP_INSTANT -> DataTypes.TimestampType;
      case DECIMAL -> DataTypes.createDecimalType(type.getPrecision(), type.getScale());
      case LIST -> DataTypes.createArrayType(child.apply(0));
      case MAP -> DataTypes.createMapType(child.apply(0), child.apply(1));
      case STRUCT ->
          DataTypes.createStructType(
              IntStream.range(0, type.getFieldNames().size())
                  .mapToObj(
                      i ->
                          DataTypes.createStructField(
                              type.getFieldNames().get(i), child.apply(i), true))
                  .toList());
      default ->
          throw MlxException.badData(
              place + ": cannot read the ORC type " + type,
              "Write the column as a number or as text.");
    };
  }

  private static InternalRow struct(ColumnVector[] columns, int row, StructType type) {
    @Nullable Object[] cells = new Object[columns.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = value(columns[i], row, type.fields()[i].dataType());
    }
    return new GenericInternalRow(cells);
  }

  private static @Nullable Object value(ColumnVector vector, int row, DataType type) {
    int i = vector.isRepeating ? 0 : row;
    if (!vector.noNulls && vector.isNull[i]) {
      return null;
    } else if (vector instanceof LongColumnVector longs) {
      long value = longs.vector[i];
      return type instanceof BooleanType
          ? (Object) (value != 0)
          : type instanceof DateType ? (Object) (int) value : (Object) value;
    } else if (vector instanceof DoubleColumnVector doubles) {
      return type instanceof FloatType
          ? (Object) (float) doubles.vector[i]
          : (Object) doubles.vector[i];
    } else if (vector instanceof BytesColumnVector bytes) {
      byte[] value =
          bytes.length[i] == 0
              ? new byte[0]
              : Arrays.copyOfRange(
                  bytes.vector[i], bytes.start[i], bytes.start[i] + bytes.length[i]);
      return type instanceof StringType ? UTF8String.fromBytes(value) : value;
    } else if (vector instanceof TimestampColumnVector times) {
      return Math.floorDiv(times.time[i], 1000) * 1_000_000 + times.nanos[i] / 1000;
    } else if (vector instanceof DecimalColumnVector decimals) {
      return Decimal.apply(decimals.vector[i].getHiveDecimal().bigDecimalValue());
    } else if (vector instanceof ListColumnVector list) {
      return items(list, list.child, i, ((ArrayType) type).elementType());
    } else if (vector instanceof MapColumnVector map) {
      return new ArrayBasedMapData(
          items(map, map.keys, i, ((MapType) type).keyType()),
          items(map, map.values, i, ((MapType) type).valueType()));
    }
    return struct(((StructColumnVector) vector).fields, i, (StructType) type);
  }

  private static ArrayData items(
      MultiValuedColumnVector lists, ColumnVector items, int row, DataType type) {
    int first = Math.toIntExact(lists.offsets[row]);
    return new GenericArrayData(
        IntStream.range(first, first + Math.toIntExact(lists.lengths[row]))
            .mapToObj(i -> value(items, i, type))
            .toArray());
  }
}
