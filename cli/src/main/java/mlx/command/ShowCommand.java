package mlx.command;

import java.util.List;
import mlx.command.option.TableInput;
import mlx.command.option.TableOutput;
import mlx.engine.Engine;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "show",
    header = "Print a table, or convert it for awk, jq and spreadsheets.",
    description =
        "Prints the first 20 rows in aligned columns. With --to or -o it gives every row, exactly.",
    footer = {
      "mlx show titanic.csv -n 5",
      "mlx show titanic.csv -c Name,Age..Fare --to jsonl",
      "mlx show flights.csv.gz -o flights.xlsx"
    })
final class ShowCommand extends Verb {
  @Mixin TableInput input;

  @Option(
      names = {"-n", "--rows"},
      paramLabel = "N",
      description = "Only the first N rows.")
  @Nullable Long rows;

  @Option(
      names = {"-a", "--all"},
      description = "Print every row.")
  boolean all;

  @Option(
      names = {"-c", "--columns"},
      paramLabel = "COLS",
      description = "Only these columns.")
  @Nullable String columns;

  @Mixin TableOutput output;

  @Override
  void run(Engine engine) {
    if (rows != null && (rows < 0 || all)) {
      throw MlxException.usage(
          "-n must be 0 or more, and cannot go with --all", "Give one of them.");
    }
    Table table = input.read(engine);
    if (columns != null) {
      List<Field> kept = table.select(columns);
      output.withRow |= kept.stream().anyMatch(field -> field.name().equals(Field.ROW));
      table = table.keep(kept);
    }
    if (output.isGiven()) {
      output.write(engine, rows == null ? table : table.head(rows));
      return;
    }
    long shown = rows != null ? rows : all ? table.count() : TableOutput.PREVIEW_ROWS;
    engine.context().print(output.preview(engine, table, shown));
    if (rows == null && shown < table.count() && !engine.context().caller().terminal().out()) {
      engine
          .notes()
          .note(
              "showing "
                  + shown
                  + " of "
                  + Words.count(table.count(), "row")
                  + "; --all or --to csv gives them all");
    }
  }
}
