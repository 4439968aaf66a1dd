package mlx.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.runtime.column.Field;
import mlx.runtime.common.Json;
import mlx.runtime.feature.Outcome;
import mlx.table.Cells;
import mlx.table.Names;
import mlx.table.infer.Quotes;
import mlx.table.write.Format;
import org.jspecify.annotations.Nullable;

/** Spells a stream's answers as {@code predict} does, each after the columns that are kept. */
final class LineWriter {
  private final OutputStream out;
  private final Format format;
  private final @Nullable List<String> kept;
  private final List<String> outputs;
  private final Outcome outcome;

  /** Each line has the {@code kept} columns of its row, or with null, in JSON, all that it has. */
  LineWriter(OutputStream out, Format format, @Nullable List<String> kept, RowScorer scorer) {
    this.out = out;
    this.format = format;
    this.kept = kept;
    this.outputs = scorer.outputs().stream().map(Field::name).toList();
    this.outcome = scorer.model().outcome();
  }

  /** Writes the header, if the format has one. */
  void start() throws IOException {
    if (format != Format.JSONL) {
      List<String> names = new ArrayList<>(renamed(Objects.requireNonNull(kept)));
      names.addAll(outputs);
      writeFields(names.stream().map(name -> Quotes.protectName(name, delimiter(), names.size())));
    }
  }

  void write(ObjectNode row, ObjectNode answer) throws IOException {
    List<String> columns = kept != null ? kept : RowScorer.keys(row).toList();
    if (format == Format.JSONL) {
      ObjectNode line = Json.object();
      List<String> names = renamed(columns);
      for (int c = 0; c < columns.size(); c++) {
        JsonNode cell = row.path(columns.get(c));
        line.set(names.get(c), RawRows.isMissing(cell) ? null : cell);
      }
      outputs.forEach(name -> line.set(name, answer.get(name)));
      out.write(JsonRows.line(line));
    } else {
      writeFields(
          Stream.concat(
              columns.stream().map(name -> given(row.path(name))),
              outputs.stream().map(name -> added(answer.get(name)))));
    }
  }

  private List<String> renamed(List<String> columns) {
    return Names.makingWay(columns, outputs);
  }

  private char delimiter() {
    return format == Format.TSV ? '\t' : ',';
  }

  private void writeFields(Stream<String> fields) throws IOException {
    out.write(fields.collect(Collectors.joining("" + delimiter(), "", "\n")).getBytes(UTF_8));
  }

  /** A cell of the input has no type here, so it gets only the quotes that hold it together. */
  private String given(JsonNode cell) {
    String text = RawRows.isMissing(cell) ? "" : RawRows.text(cell);
    boolean divides = text.chars().anyMatch(c -> c == delimiter() || "\"\r\n".indexOf(c) >= 0);
    return divides ? Quotes.protect(text, delimiter()) : text;
  }

  private String added(@Nullable JsonNode cell) {
    if (cell == null || cell.isNull()) {
      return "";
    } else if (cell.isBoolean()) {
      return outcome.spell(cell.asText());
    }
    return cell.isNumber()
        ? Cells.text(cell.numberValue())
        : Quotes.protect(cell.asText(), delimiter());
  }
}
