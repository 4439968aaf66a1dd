package mlx.table.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import mlx.runtime.column.TextColumn;
import mlx.table.RawColumn;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * Gathers one primitive column of a row group, and encodes it in one go. parquet-java's own writer
 * encodes value by value, which makes converting CSV to Parquet about 1.3 times as slow.
 */
final class LeafColumn {
  private static final int START = 16;

  private final ColumnDescriptor descriptor;
  private final PrimitiveTypeName physical;
  private int[] definitions = new int[START];
  private int[] repetitions;
  private int entries;

  /** The bits of each number or truth value. */
  private long[] numbers = new long[START];

  private int present;
  private final RawColumn texts = new RawColumn();
  private final byte[] spare = new byte[RawColumn.SLACK];

  LeafColumn(ColumnDescriptor descriptor) {
    this.descriptor = descriptor;
    this.physical = descriptor.getPrimitiveType().getPrimitiveTypeName();
    this.repetitions = new int[descriptor.getMaxRepetitionLevel() > 0 ? START : 0];
  }

  /** Adds an entry, which is a missing value unless one of the methods below goes with it. */
  void levels(int repetition, int definition) {
    if (entries == definitions.length) {
      definitions = Arrays.copyOf(definitions, entries * 2);
      repetitions = Arrays.copyOf(repetitions, repetitions.length * 2);
    }
    if (repetition > 0) {
      repetitions[entries] = repetition;
    }
    definitions[entries++] = definition;
  }

  void number(long bits) {
    if (present == numbers.length) {
      numbers = Arrays.copyOf(numbers, present * 2);
    }
    numbers[present++] = bits;
  }

  /** Adds a whole column of text, looking each of its entries up once. */
  void texts(TextColumn column) {
    int[] known = new int[column.entries()];
    for (int code : column.codes()) {
      levels(0, code < 0 ? 0 : 1);
      if (code >= 0 && known[code] > 0) {
        texts.repeat(known[code] - 1);
      } else if (code >= 0) {
        bytes(column.bytes(), column.starts()[code], column.ends()[code] - column.starts()[code]);
        known[code] = texts.codes()[texts.rows() - 1] + 1;
      }
    }
  }

  void bytes(byte[] b, int from, int length) {
    if (from + RawColumn.SLACK <= b.length) {
      texts.add(b, from, from + length, false);
    } else {

      System.arraycopy(b, from, spare, 0, length);
      texts.add(spare, 0, length, false);
    }
  }

  /** About how much memory the column takes. */
  long size() {
    return (long) entries * Integer.BYTES + (long) present * Long.BYTES + texts.size();
  }

  /** Writes the column as one page, after a dictionary if that saves space. */
  void writeTo(ParquetFileWriter file, PageBytes page, int rows) throws IOException {
    boolean binary =
        physical == PrimitiveTypeName.BINARY || physical == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
    int count = binary ? texts.rows() : present;
    Statistics<?> statistics = Statistics.createStats(descriptor.getPrimitiveType());
    statistics.incrementNumNulls(entries - count);
    file.startColumn(descriptor, entries, CompressionCodecName.SNAPPY);
    NumberCodes coded =
        binary || physical == PrimitiveTypeName.BOOLEAN ? null : NumberCodes.of(numbers, count);
    int distinct =
        coded != null
            ? coded.distinct()
            : binary && texts.distinct() * 3L < count * 2L ? texts.distinct() : 0;
    if (distinct > 0) {
      if (coded != null) {
        plainNumbers(coded.values(), distinct, page, statistics);
      } else {
        IntStream.range(0, distinct).forEach(code -> plainText(code, page, statistics));
      }
      int size = page.size();
      file.writeDictionaryPage(new DictionaryPage(page.compress(), size, distinct, Encoding.PLAIN));
    }
    page.levels(repetitions, entries, descriptor.getMaxRepetitionLevel());
    page.levels(definitions, entries, descriptor.getMaxDefinitionLevel());
    if (distinct > 0) {
      page.codes(coded != null ? coded.codes() : texts.codes(), count, distinct);
    } else if (binary) {
      Arrays.stream(texts.codes(), 0, count).forEach(code -> plainText(code, page, statistics));
    } else {
      plainNumbers(numbers, count, page, statistics);
    }
    int size = page.size();
    file.writeDataPage(
        entries,
        size,
        page.compress(),
        statistics,
        rows,
        Encoding.RLE,
        Encoding.RLE,
        distinct > 0 ? Encoding.RLE_DICTIONARY : Encoding.PLAIN);
    file.endColumn();
  }

  private void plainText(int code, PageBytes page, Statistics<?> statistics) {
    int length = texts.to(code) - texts.from(code);
    ByteBuffer out = page.reserve(Integer.BYTES + length);
    if (physical == PrimitiveTypeName.BINARY) {
      out.putInt(length);
    }
    out.put(texts.bytes(), texts.from(code), length);
    // Marked as reused, so that the footer's statistics do not hold on to the whole column.
    statistics.updateStats(Binary.fromReusedByteArray(texts.bytes(), texts.from(code), length));
  }

  private void plainNumbers(long[] values, int count, PageBytes page, Statistics<?> statistics) {
    ByteBuffer out = page.reserve((long) count * Long.BYTES);
    for (int i = 0; i < count; i++) {
      long bits = values[i];
      switch (physical) {
        case INT64 -> statistics.updateStats(bits);
        case DOUBLE -> statistics.updateStats(Double.longBitsToDouble(bits));
        case INT32 -> statistics.updateStats((int) bits);
        case FLOAT -> statistics.updateStats(Float.intBitsToFloat((int) bits));
        default -> statistics.updateStats(bits != 0);
      }
    }
    switch (physical) {
      case INT64, DOUBLE -> {
        out.asLongBuffer().put(values, 0, count);
        out.position(out.position() + count * Long.BYTES);
      }
      case INT32, FLOAT -> Arrays.stream(values, 0, count).forEach(bits -> out.putInt((int) bits));
      default ->
          page.pack(
              Arrays.stream(values, 0, count).mapToInt(bit -> (int) bit).toArray(), 0, count, 1);
    }
  }
}
