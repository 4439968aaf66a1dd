package mlx.table.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import mlx.engine.Engine;
import mlx.table.Cells;
import mlx.table.Columns;
import mlx.table.Source;
import mlx.table.infer.Quotes;
import mlx.table.parquet.PartStore;
import mlx.table.read.Compression;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Writes a table as CSV, TSV or JSON, in a way that reads back to the same values. */
final class TextOutput {
  private static final int BUFFER = 1 << 16;

  /** Spells rows. In a JSON array every row starts with a comma, and the first is cut off. */
  private record Lines(StructType schema, int[] shown, Format format) implements PartStore.Encoder {
    @Override
    public long write(Iterator<InternalRow> rows, Path file) throws IOException {
      try (OutputStream out = Files.newOutputStream(file)) {
        return isDelimited() ? delimited(rows, out) : json(rows, out);
      }
    }

    boolean isDelimited() {
      return format == Format.CSV || format == Format.TSV;
    }

    char delimiter() {
      return format == Format.TSV ? '\t' : ',';
    }

    String header() {
      return Arrays.stream(shown)
          .mapToObj(i -> schema.fields()[i].name())
          .map(name -> Quotes.protectName(name, delimiter(), shown.length))
          .collect(Collectors.joining(String.valueOf(delimiter()), "", "\n"));
    }

    private long delimited(Iterator<InternalRow> rows, OutputStream out) throws IOException {
      StructField[] fields = schema.fields();
      char delimiter = delimiter();
      StringBuilder text = new StringBuilder();
      long count = 0;
      for (; rows.hasNext(); count++) {
        InternalRow row = rows.next();
        for (int i : shown) {
          DataType type = fields[i].dataType();
          String cell = Cells.text(row, i, type);
          if (cell != null) {
            boolean free =
                type instanceof StringType || type instanceof BinaryType || Cells.isNested(type);
            text.append(free ? Quotes.protect(cell, delimiter) : cell);
          }
          text.append(delimiter);
        }
        text.setCharAt(text.length() - 1, '\n');
        if (text.length() > BUFFER || !rows.hasNext()) {
          out.write(text.toString().getBytes(UTF_8));
          text.setLength(0);
        }
      }
      return count;
    }

    private long json(Iterator<InternalRow> rows, OutputStream out) throws IOException {
      StructField[] fields = schema.fields();
      long count = 0;
      // Through a Writer, since Jackson's byte output spells emoji as escaped surrogates.
      try (JsonGenerator json = Cells.JSON.createGenerator(new OutputStreamWriter(out, UTF_8))) {
        json.setRootValueSeparator(null);
        for (; rows.hasNext(); count++) {
          InternalRow row = rows.next();
          json.writeRaw(format == Format.JSON ? ",\n" : "");
          json.writeStartObject();
          for (int i : shown) {
            json.writeFieldName(fields[i].name());
            Cells.write(json, row, i, fields[i].dataType());
          }
          json.writeEndObject();
          json.writeRaw(format == Format.JSON ? "" : "\n");
        }
      }
      return count;
    }
  }

  private TextOutput() {}

  /** Returns the number of rows. */
  static long write(Engine engine, Source source, TableWriter.Destination to, Path path)
      throws IOException {
    Lines lines =
        new Lines(source.schema(), Columns.shown(source.schema(), to.withRow()), to.resolved());
    boolean array = lines.format() == Format.JSON;
    PartStore store = PartStore.create(engine, source);
    AtomicLong rows = new AtomicLong();
    try (OutputStream file = Files.newOutputStream(path);
        OutputStream out = Compression.of(to.name()).pack(file)) {
      out.write((lines.isDelimited() ? lines.header() : array ? "[" : "").getBytes(UTF_8));
      store.fill(
          engine,
          source,
          lines,
          part -> {
            try (InputStream in = store.open(part).newStream()) {
              in.skipNBytes(rows.getAndAdd(part.rows()) == 0 && array ? 1 : 0);
              in.transferTo(out);
              store.delete(part);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
      out.write((array ? "\n]\n" : "").getBytes(UTF_8));
    }
    return rows.get();
  }
}
