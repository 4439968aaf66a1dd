package mlx.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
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
  private final @Nullable Map<String, String> exactly;

  /**
   * Each line has the {@code kept} columns of its row, or with null, in JSON, all that it has. Of
   * those and the answer's, {@code exactly} may pick some, by the names that they are to have.
   */
  LineWriter(
      OutputStream out,
      Format format,
      @Nullable List<String> kept,
      RowScorer scorer,
      @Nullable Map<String, String> exactly) {
    this.out = out;
    this.exactly = exactly;
    this.format = format;
    this.kept = kept;
    this.outputs = scorer.outputs().stream().map(Field::name).toList();
    this.outcome = scorer.model().outcome();
  }

  /** Writes the header, if the format has one. */
  void start() throws IOException {
    if (format != Format.JSONL) {
      Set<String> names = cells(Objects.requireNonNull(kept), name -> name, name -> name).keySet();
      writeFields(names.stream().map(name -> Quotes.protectName(name, delimiter(), names.size())));
    }
  }

  void write(ObjectNode row, ObjectNode answer) throws IOException {
    List<String> columns = kept != null ? kept : RowScorer.keys(row).toList();
    if (format == Format.JSONL) {
      Map<String, JsonNode> cells =
          cells(
              columns,
              name -> RawRows.isMissing(row.path(name)) ? NullNode.getInstance() : row.path(name),
              name -> Objects.requireNonNullElse(answer.get(name), NullNode.getInstance()));
      out.write(JsonRows.line(Json.object().setAll(cells)));
    } else {
      writeFields(
          cells(columns, name -> given(row.path(name)), name -> added(answer.get(name)))
              .values()
              .stream());
    }
  }

  /** A line's cells, in order, under the names that they are written with. */
  private <T> Map<String, T> cells(
      List<String> columns, Function<String, T> given, Function<String, T> added) {
    Map<String, T> all = new LinkedHashMap<>();
    List<String> names = Names.makingWay(columns, outputs);
    for (int c = 0; c < columns.size(); c++) {
      all.put(names.get(c), given.apply(columns.get(c)));
    }
    outputs.forEach(name -> all.put(name, added.apply(name)));
    if (exactly == null) {
      return all;
    }
    Map<String, T> picked = new LinkedHashMap<>();
    exactly.forEach((name, source) -> picked.put(name, all.get(source)));
    return picked;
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
