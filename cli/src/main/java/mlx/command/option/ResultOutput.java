package mlx.command.option;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Supplier;
import mlx.core.Caller;
import mlx.core.Grid;
import mlx.engine.Engine;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.table.Grids;
import mlx.table.write.Format;
import mlx.table.write.TableWriter;
import mlx.view.TextTable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a verb's results go: aligned text for people, or JSON or a table for programs. */
public final class ResultOutput {
  @Option(names = "--json", order = 800, description = "Print the results as JSON.")
  boolean json;

  @Option(
      names = {"-o", "--out"},
      paramLabel = "FILE",
      order = 801,
      description = "Write the results here: JSON to FILE.json, else a table.")
  public @Nullable String file;

  @Option(
      names = "--to",
      paramLabel = "FORMAT",
      order = 802,
      description = "Give the results as a table: ${COMPLETION-CANDIDATES}.")
  @Nullable Format format;

  @Mixin FormulaEscaping formulas = new FormulaEscaping();

  @Mixin ExistingTable existing = new ExistingTable();

  /** For a verb that usually writes a table, and was asked for results instead. */
  public static ResultOutput of(TableOutput table, boolean json) {
    ResultOutput results = new ResultOutput();
    results.json = json;
    results.file = table.file;
    results.format = table.format;
    results.formulas = table.formulas;
    results.existing = table.existing;
    return results;
  }

  /** Refuses options that conflict, for a verb that must know before it changes anything. */
  public void check() {
    existing.check(List.of(Objects.requireNonNullElse(file, "-")));
    if (json && format != null) {
      throw MlxException.usage("--json and --to ask for different outputs", "Give one of them.");
    }
  }

  /** The caller that text is laid out for: a file gets neither colour nor the terminal's width. */
  public Caller caller(Engine engine) {
    return engine.context().caller().writingTo(Objects.requireNonNullElse(file, "-"));
  }

  /** Gives the results in the one form that was asked for. */
  public void write(
      Engine engine, Supplier<String> text, Supplier<JsonNode> object, Supplier<Grid> table) {
    check();
    String name = Objects.requireNonNullElse(file, "-");
    String lower = name.toLowerCase(Locale.ROOT);
    if (json || (format == null && lower.endsWith(".json"))) {
      writeText(engine, name, Json.write(object.get()) + "\n");
    } else if (format == null && (name.equals("-") || lower.endsWith(".txt"))) {
      writeText(engine, name, text.get());
    } else {
      TableWriter.write(
          engine,
          Grids.toTable(engine, table.get()),
          new TableWriter.Destination(
              name, format, false, false, formulas.escape, existing.action()));
    }
  }

  /** Gives results that are one table; as JSON, it is an array of objects. */
  public void write(Engine engine, Grid grid) {
    write(engine, () -> TextTable.render(grid, caller(engine)), () -> Grids.json(grid), () -> grid);
  }

  private static void writeText(Engine engine, String name, String text) {
    if (name.equals("-")) {
      engine.context().print(text);
    } else {
      engine.context().write(name, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }
  }
}
