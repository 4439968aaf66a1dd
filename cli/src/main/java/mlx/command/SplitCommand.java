package mlx.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.command.option.TableInput;
import mlx.command.option.TableOutput;
import mlx.engine.Engine;
import mlx.recipe.split.Splitter;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;
import mlx.runtime.step.Split;
import mlx.table.write.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "split",
    header = "Hold out parts of a table, and pass the rest on.",
    description =
        "The parts are disjoint, complete and in the input's order, and a share is exact to one row"
            + " unless a key or a time must stay together. The held files are in place before the"
            + " rest goes down a pipe.",
    footer = {
      "mlx split titanic.csv --hold test.parquet=0.25 --stratify Survived -o train.parquet",
      "mlx split flights.csv.gz --hold test.parquet=0.2 --hold valid.parquet=0.1 --time time_hour -o train.parquet",
      "mlx split titanic.csv --hold-where 'test.parquet=_row %% 4 = 0' -o train.parquet"
    })
final class SplitCommand extends Verb {
  @Mixin TableInput input;

  @Option(
      names = "--hold",
      paramLabel = "FILE=SHARE",
      description = "Write this share of all rows to the file.")
  List<String> shares = new ArrayList<>();

  @Option(
      names = "--hold-where",
      paramLabel = "'FILE=EXPR'",
      description = "Write the rows that match to the file. Shares are drawn from the others.")
  List<String> conditions = new ArrayList<>();

  @Option(
      names = "--stratify",
      paramLabel = "COL",
      description = "Give each part the same shares of this column's classes.")
  @Nullable String stratify;

  @Option(
      names = "--key",
      paramLabel = "COL",
      description = "Keep rows with the same value in one part.")
  @Nullable String key;

  @Option(
      names = "--time",
      paramLabel = "COL",
      description = "Hold out the latest rows, the very latest in the first --hold.")
  @Nullable String time;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of the random choice (default: 42).")
  long seed = Seeds.DEFAULT;

  @Mixin TableOutput output;

  @Override
  void run(Engine engine) {
    List<Splitter.Hold> holds =
        Stream.concat(
                conditions.stream().map(Splitter.Hold::ofCondition),
                shares.stream().map(Splitter.Hold::ofShare))
            .toList();
    Splitter splitter = splitter(holds);
    List<String> files = holds.stream().map(Splitter.Hold::file).toList();
    List<TableWriter.Destination> destinations = output.companions(engine, files);
    Splitter.Parts parts = splitter.split(engine, input.read(engine));
    output.writeAfter(
        engine,
        parts.rest().table(),
        parts.held().stream().map(Splitter.Part::table).toList(),
        destinations);
    String held =
        IntStream.range(0, files.size())
            .mapToObj(i -> Words.count(parts.held().get(i).rows(), "row") + " in " + files.get(i))
            .collect(Collectors.joining(", "));
    engine
        .notes()
        .note("held " + held + "; the rest is " + Words.count(parts.rest().rows(), "row"));
  }

  private Splitter splitter(List<Splitter.Hold> holds) {
    List<String> columns = Stream.of(stratify, key, time).filter(Objects::nonNull).toList();
    if (columns.size() > 1) {
      throw MlxException.usage(
          "--stratify, --key and --time cannot be combined", "Give one of them.");
    }
    Split.By by =
        stratify != null
            ? Split.By.STRATIFY
            : key != null ? Split.By.KEY : time != null ? Split.By.TIME : Split.By.RANDOM;
    return new Splitter(holds, by, columns.isEmpty() ? null : columns.get(0), seed);
  }
}
