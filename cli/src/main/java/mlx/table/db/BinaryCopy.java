package mlx.table.db;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import mlx.core.Notes;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.LongColumn;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.column.TextColumn;
import mlx.spark.SparkTypes;
import mlx.table.Cells;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import org.postgresql.copy.CopyOut;
import org.postgresql.util.ByteConverter;

/**
 * Reads the binary format of PostgreSQL's COPY, in which the server sends a message for each row.
 */
final class BinaryCopy implements Cursor {
  /** What stand for infinite dates: the days just outside the years 1 to 9999. */
  static final LocalDate INFINITY = LocalDate.of(10_000, 1, 1);

  static final LocalDate MINUS_INFINITY = LocalDate.of(0, 12, 31);

  private static final long EPOCH_DAYS = LocalDate.of(2000, 1, 1).toEpochDay();
  private static final long MICROS_A_DAY = TimeUnit.DAYS.toMicros(1);
  private static final int HEADER_BYTES = 19;
  private static final int NULL = -1;

  private final CopyOut copy;
  private final List<SqlColumn> columns;
  private final String place;
  private final Notes notes;
  private int skipped = HEADER_BYTES;
  private byte[] received = new byte[1 << 16];

  BinaryCopy(CopyOut copy, List<SqlColumn> columns, String place, Notes notes) {
    this.copy = copy;
    this.columns = columns;
    this.place = place;
    this.notes = notes;
  }

  @Override
  public @Nullable Fetched next() throws SQLException {
    int[] cursors = new int[Batch.rowsFor(columns.size())];
    int rows = 0;
    int size = 0;
    while (rows < cursors.length && size < BATCH_BYTES && copy.isActive()) {
      byte[] row = copy.readFromCopy();
      if (row != null && ByteConverter.int2(row, skipped) != NULL) {
        if (size + row.length > received.length) {
          received = Arrays.copyOf(received, Math.max(size + row.length, 2 * received.length));
        }
        System.arraycopy(row, 0, received, size, row.length);
        cursors[rows++] = size + skipped + Short.BYTES;
        size += row.length;
      }
      skipped = 0;
    }
    byte[] bytes = Arrays.copyOf(received, size);
    Column[] batch = new Column[columns.size()];
    for (int c = 0; c < batch.length; c++) {
      batch[c] = column(columns.get(c), bytes, cursors, rows);
    }
    return rows == 0 ? null : new Fetched(new Batch(rows, batch), 2L * size);
  }

  /**
   * Reads a field of each row, which is its length and its bytes, and moves the cursors past it.
   */
  private Column column(SqlColumn column, byte[] bytes, int[] cursors, int rows) {
    int[] starts = new int[rows];
    int[] ends = new int[rows];
    int[] codes = new int[rows];
    for (int row = 0; row < rows; row++) {
      int length = ByteConverter.int4(bytes, cursors[row]);
      starts[row] = cursors[row] + Integer.BYTES;
      ends[row] = starts[row] + Math.max(0, length);
      codes[row] = length == NULL ? NULL : row;
      cursors[row] = ends[row];
    }
    ColumnType kind = column.kind();
    boolean numeric = Postgres.isDecimal(column);
    if (kind == ColumnType.TEXT) {
      return new TextColumn(bytes, starts, ends, codes);
    } else if (kind == ColumnType.NUMBER && !numeric) {
      return NumberColumn.compute(
          rows, row -> codes[row] == NULL ? Double.NaN : real(bytes, starts[row], ends[row]));
    } else if (kind.isScalar() && !numeric) {
      LongColumn longs = new LongColumn(kind, new long[rows], new boolean[rows]);
      for (int row = 0; row < rows; row++) {
        longs.missing()[row] = codes[row] == NULL;
        longs.values()[row] =
            codes[row] == NULL ? 0 : encoded(column, kind, bytes, starts[row], ends[row]);
      }
      return longs;
    }
    return column.of(
        rows,
        row ->
            codes[row] == NULL
                ? null
                : cell(column, column.type(), numeric, bytes, starts[row], ends[row]));
  }

  private @Nullable Object cell(
      SqlColumn column, DataType type, boolean numeric, byte[] bytes, int from, int to) {
    if (type instanceof ArrayType array) {
      return array(column, array.elementType(), numeric, bytes, from);
    } else if (numeric) {
      Number number = ByteConverter.numeric(bytes, from, to - from);
      return number.equals(Double.NaN) ? null : number;
    }
    ColumnType kind = SparkTypes.kind(type);
    return switch (kind) {
      case INTEGER, BOOLEAN, DATE, TIMESTAMP ->
          LongColumn.decode(encoded(column, kind, bytes, from, to), kind);
      case NUMBER -> Double.valueOf(real(bytes, from, to));
      case TEXT -> new String(bytes, from, to - from, UTF_8);
      case SPARSE, OTHER -> Arrays.copyOfRange(bytes, from, to);
    };
  }

  private static double real(byte[] bytes, int from, int to) {
    return to - from == Float.BYTES
        ? Cells.widen(ByteConverter.float4(bytes, from))
        : ByteConverter.float8(bytes, from);
  }

  /** The long that {@link LongColumn} keeps for the field. */
  private long encoded(SqlColumn column, ColumnType kind, byte[] bytes, int from, int to) {
    long value = whole(bytes, from, to);
    return switch (kind) {
      case DATE -> time(column, value, Integer.MAX_VALUE, 1);
      case TIMESTAMP -> time(column, value, Long.MAX_VALUE, MICROS_A_DAY);
      default -> value;
    };
  }

  private static long whole(byte[] bytes, int from, int to) {
    return switch (to - from) {
      case Byte.BYTES -> bytes[from];
      case Short.BYTES -> ByteConverter.int2(bytes, from);
      case Integer.BYTES -> ByteConverter.int4(bytes, from);
      default -> ByteConverter.int8(bytes, from);
    };
  }

  /** Time since 1970, from time since 2000, in which the largest and least values are infinite. */
  private long time(SqlColumn column, long value, long largest, long unitsADay) {
    if (value != largest && value != -largest - 1) {
      return value + EPOCH_DAYS * unitsADay;
    }
    LocalDate day = value > 0 ? INFINITY : MINUS_INFINITY;
    warn(column, "has " + (value > 0 ? "" : "-") + "infinity, which is read as " + day);
    return day.toEpochDay() * unitsADay;
  }

  /**
   * An array is its number of dimensions, two more words, two for each dimension, and its fields.
   */
  private List<@Nullable Object> array(
      SqlColumn column, DataType element, boolean numeric, byte[] bytes, int from) {
    ByteBuffer in = ByteBuffer.wrap(bytes).position(from);
    int dimensions = in.getInt();
    in.getLong();
    int size = Math.min(1, dimensions);
    for (int d = 0; d < dimensions; d++) {
      size *= in.getInt();
      in.getInt();
    }
    if (dimensions > 1) {
      warn(column, "has arrays of several dimensions, which are read flat");
    }
    List<@Nullable Object> items = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      int length = in.getInt();
      int start = in.position();
      in.position(start + Math.max(0, length));
      items.add(
          length == NULL ? null : cell(column, element, numeric, bytes, start, in.position()));
    }
    return items;
  }

  private void warn(SqlColumn column, String doubt) {
    notes.warn(place + ": column '" + column.name() + "' " + doubt);
  }
}
