package mlx.command.option;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import mlx.core.Context;
import mlx.core.Grid;
import mlx.core.Uris;
import mlx.engine.Engine;
import mlx.runtime.common.MlxException;
import mlx.table.Grids;
import mlx.table.Table;
import mlx.table.write.Format;
import mlx.table.write.TableWriter;
import mlx.view.Preview;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a verb's table goes: a file, a pipe, or a preview on a terminal. */
public final class TableOutput {
  public static final int PREVIEW_ROWS = 20;

  @Option(
      names = {"-o", "--out"},
      paramLabel = "FILE",
      order = 800,
      description =
          "Write the table here, in the format of the extension, or to URL#TABLE (default: stdout).")
  public @Nullable String file;

  @Option(
      names = "--to",
      paramLabel = "FORMAT",
      order = 801,
      description = "The output's format: ${COMPLETION-CANDIDATES}.")
  public @Nullable Format format;

  @Option(
      names = "--with-row",
      order = 802,
      description = "Include _row in CSV, JSON and previews.")
  public boolean withRow;

  @Option(names = "--parts", order = 803, description = "Write a directory of Parquet files.")
  boolean parts;

  @Mixin FormulaEscaping formulas = new FormulaEscaping();

  @Mixin ExistingTable existing = new ExistingTable();

  /** Text that waits to be printed. */
  private record Previewed(Context context, String text, Table table)
      implements TableWriter.Staged {
    @Override
    public long rows() {
      return table.count();
    }

    @Override
    public void commit() {
      context.print(text);
    }

    @Override
    public void close() {}
  }

  private String name() {
    return Objects.requireNonNullElse(file, "-");
  }

  /** Whether a file or a format was asked for. */
  public boolean isGiven() {
    return file != null || format != null || parts;
  }

  /** Whether all that was asked for can be written to standard output a line at a time. */
  public boolean fitsLines() {
    return (file == null || file.equals("-"))
        && !parts
        && !withRow
        && !formulas.escape
        && (format == null || Set.of(Format.CSV, Format.TSV, Format.JSONL).contains(format));
  }

  /** Whether the table would be previewed, not written. */
  public boolean previews(Engine engine) {
    return format == null
        && !parts
        && (file == null || file.equals("-"))
        && engine.context().caller().terminal().out();
  }

  /** Gets the table ready; nothing appears until it is committed. */
  public TableWriter.Staged stage(Engine engine, Table table) {
    existing.check(List.of(name()));
    return stage(engine, new TableWriter(), table);
  }

  private TableWriter.Staged stage(Engine engine, TableWriter writer, Table table) {
    if (previews(engine)) {
      return new Previewed(engine.context(), preview(engine, table, PREVIEW_ROWS), table);
    }
    TableWriter.Destination to =
        new TableWriter.Destination(
            name(), format, withRow, parts, formulas.escape, existing.action());
    if (to.name().equals("-")
        && !parts
        && engine.context().caller().terminal().out()
        && (to.resolved() == Format.PARQUET || to.resolved() == Format.XLSX)) {
      throw MlxException.usage(
          to.resolved() + " is binary, and would garble the terminal", "Give -o FILE, or a pipe.");
    }
    return stage(writer, table, to);
  }

  private static TableWriter.Staged stage(
      TableWriter writer, Table table, TableWriter.Destination to) {
    if (Uris.isDatabase(to.name())) {
      LostRecipe.note(table.engine().notes(), table, "a database");
    } else if (to.resolved() != Format.PARQUET) {
      LostRecipe.note(table.engine().notes(), table, to.resolved().name());
    }
    return writer.stage(table, to);
  }

  /** The table's first rows as aligned text. */
  public String preview(Engine engine, Table table, long rows) {
    Grid head = Grids.head(table, rows, withRow);
    OptionalLong count =
        head.rows().size() < rows ? OptionalLong.of(head.rows().size()) : table.knownCount();
    return Preview.render(head, count, engine.context().caller());
  }

  public void write(Engine engine, Table table) {
    try (TableWriter.Staged staged = stage(engine, table)) {
      staged.commit();
    }
  }

  /** Where further tables of the same command go. No two may share a file. */
  public List<TableWriter.Destination> companions(Engine engine, List<String> names) {
    List<String> all = Stream.concat(Stream.of(name()), names.stream()).toList();
    existing.check(all);
    Set<String> taken = new HashSet<>();
    for (String name : all) {
      if (!taken.add(
          Uris.isDatabase(name)
              ? name
              : engine.context().resolve(name).normalize().toUri().toString())) {
        throw MlxException.usage(
            "two tables would be written to '" + name + "'", "Give each its own file.");
      }
    }
    return names.stream()
        .map(
            name ->
                new TableWriter.Destination(
                    name, null, withRow, parts, formulas.escape, existing.action()))
        .toList();
  }

  /** Stages every table, then puts the others in place, and this one, which may be piped, last. */
  public void writeAfter(
      Engine engine, Table table, List<Table> others, List<TableWriter.Destination> to) {
    TableWriter writer = new TableWriter();
    List<TableWriter.Staged> staged = new ArrayList<>();
    try {
      for (int i = 0; i < others.size(); i++) {
        staged.add(stage(writer, others.get(i), to.get(i)));
      }
      staged.add(stage(engine, writer, table));
      staged.forEach(TableWriter.Staged::commit);
    } finally {
      staged.forEach(TableWriter.Staged::close);
    }
  }
}
