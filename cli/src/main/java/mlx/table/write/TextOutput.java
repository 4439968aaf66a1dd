package mlx.table.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.parse.BooleanSpelling;
import mlx.spark.SparkTypes;
import mlx.table.Cells;
import mlx.table.Columns;
import mlx.table.Table;
import mlx.table.infer.Quotes;
import mlx.table.parquet.PartStore;
import mlx.table.read.Compression;
import org.apache.spark.sql.types.StructField;

/** Writes a table as CSV, TSV or JSON, in a way that reads back to the same values. */
final class TextOutput {
  /** The starts that make a spreadsheet take text for a formula, also in their full-width forms. */
  private static final Pattern FORMULA = Pattern.compile("[\\t\\r\\n]|\\s*+[=+@＝＋＠－-]");

  /** Spells rows. In a JSON array every row starts with a comma, and the first is cut off. */
  private record Lines(
      StructField[] fields, List<BooleanSpelling> spellings, Format format, boolean escapeFormulas)
      implements PartStore.Encoder {
    @Override
    public void write(Iterator<Batch> batches, Path file) throws IOException {
      // Through a Writer, since Jackson's byte output spells emoji as escaped surrogates.
      try (OutputStream bytes = Files.newOutputStream(file);
          Writer out = new OutputStreamWriter(bytes, UTF_8);
          JsonGenerator json = Cells.JSON.createGenerator(out)) {
        json.setRootValueSeparator(null);
        while (batches.hasNext()) {
          if (isDelimited()) {
            out.write(delimited(batches.next()));
          } else {
            json(batches.next(), json);
          }
        }
      }
    }

    boolean isDelimited() {
      return format == Format.CSV || format == Format.TSV;
    }

    char delimiter() {
      return format == Format.TSV ? '\t' : ',';
    }

    String header() {
      return Stream.of(fields)
          .map(field -> Quotes.protectName(inert(field.name()), delimiter(), fields.length))
          .collect(Collectors.joining(String.valueOf(delimiter()), "", "\n"));
    }

    private String inert(String text) {
      return escapeFormulas && FORMULA.matcher(text).lookingAt() ? "'" + text : text;
    }

    private String delimited(Batch batch) {
      StringBuilder text = new StringBuilder();
      for (int row = 0; row < batch.rows(); row++) {
        for (int c = 0; c < fields.length; c++) {
          Column column = batch.column(c);
          String cell = Cells.text(column, row, fields[c].dataType());
          if (cell != null && column.type() == ColumnType.BOOLEAN) {
            text.append(spellings.get(c).spell(column.number(row) == 1));
          } else if (cell != null) {
            boolean free = column.type() == ColumnType.TEXT || !column.type().isScalar();
            text.append(free ? Quotes.protect(inert(cell), delimiter()) : cell);
          }
          text.append(c < fields.length - 1 ? delimiter() : '\n');
        }
      }
      return text.toString();
    }

    private void json(Batch batch, JsonGenerator json) throws IOException {
      for (int row = 0; row < batch.rows(); row++) {
        json.writeRaw(format == Format.JSON ? ",\n" : "");
        json.writeStartObject();
        for (int c = 0; c < fields.length; c++) {
          json.writeFieldName(fields[c].name());
          Cells.write(json, batch.column(c).exact(row), fields[c].dataType());
        }
        json.writeEndObject();
        json.writeRaw(format == Format.JSON ? "" : "\n");
      }
    }
  }

  private TextOutput() {}

  /** Returns the number of rows. */
  static long write(Table table, TableWriter.Destination to, Path path) throws IOException {
    int[] shown = Columns.shown(table.schema(), to.withRow());
    Lines lines =
        new Lines(
            SparkTypes.only(table.schema(), shown).fields(),
            Arrays.stream(shown).mapToObj(table::booleanSpelling).toList(),
            to.resolved(),
            to.escapeFormulas());
    boolean array = lines.format() == Format.JSON;
    AtomicBoolean first = new AtomicBoolean(true);
    try (OutputStream file = Files.newOutputStream(path);
        OutputStream out = Compression.of(to.name()).pack(file)) {
      out.write((lines.isDelimited() ? lines.header() : array ? "[" : "").getBytes(UTF_8));
      long rows =
          new PartStore(table, table.batches(shown))
              .fill(
                  lines,
                  (part, count) -> {
                    try (InputStream in = part.newStream()) {
                      in.skipNBytes(first.getAndSet(false) && array ? 1 : 0);
                      in.transferTo(out);
                    }
                  });
      out.write((array ? "\n]\n" : "").getBytes(UTF_8));
      return rows;
    }
  }
}
