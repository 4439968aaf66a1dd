package mlx.command;

import java.util.ArrayList;
import java.util.List;
import mlx.command.option.TableInput;
import mlx.command.option.TableOutput;
import mlx.engine.Engine;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.step.IndexSpec;
import mlx.runtime.step.Index;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "index",
    header = "Turn categories into codes, or into 0/1 columns.",
    description =
        "Levels get the codes 0, 1, ... by falling frequency, with ties by name. Rare and unseen"
            + " levels share the next code, and a missing value has the one after. Models treat the"
            + " column as a category, and reports show the levels' names.",
    footer = {
      "mlx index titanic.csv -c Sex,Embarked -o indexed.parquet",
      "mlx index flights.csv.gz -c dest --top 20 --suffix _code -o flights.parquet",
      "mlx index titanic.csv -c Embarked --one-hot --to csv"
    })
final class IndexCommand extends Verb {
  @Mixin TableInput input;

  @Option(
      names = {"-c", "--columns"},
      paramLabel = "COLS",
      required = true,
      description = "The columns to index.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--top",
      paramLabel = "N",
      description = "Keep only each column's N commonest levels.")
  @Nullable Integer top;

  @Option(
      names = "--min-count",
      paramLabel = "N",
      description = "Keep only levels that N rows or more have.")
  long minCount = 1;

  @Option(names = "--one-hot", description = "Give a 0/1 column COL_LEVEL for each level.")
  boolean oneHot;

  @Option(
      names = "--suffix",
      paramLabel = "S",
      description = "Keep each column, and add the new one under its name and this.")
  String suffix = "";

  @Mixin TableOutput output;

  @Override
  void run(Engine engine) {
    StepSpec index =
        IndexSpec.of(String.join(",", columns), new Index.Options(top, minCount, oneHot, suffix));
    output.write(engine, RecipeBuilder.apply(engine, input.read(engine), List.of(index)));
  }
}
