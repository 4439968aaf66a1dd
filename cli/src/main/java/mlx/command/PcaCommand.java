package mlx.command;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.chart.Chart;
import mlx.chart.LoadingsChart;
import mlx.command.option.PlotOutput;
import mlx.command.option.TableInput;
import mlx.command.option.TableOutput;
import mlx.engine.Engine;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.pca.Components;
import mlx.recipe.pca.PcaFit;
import mlx.runtime.common.Seeds;
import mlx.table.write.TableWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "pca",
    header = "Add the principal components of some columns.",
    description =
        "The columns are centred but not scaled; recode --scale does that. Sparse columns, such as"
            + " those of textfeat, stay sparse. inspect shows the explained variance.",
    footer = {
      "mlx pca titanic.csv -c Pclass,SibSp,Parch -k 2 --loadings loadings.csv -o scores.parquet",
      "mlx textfeat titanic.csv -c Name --min-docs 3 | mlx pca -c Name_features -k 10 -o names.parquet"
    })
final class PcaCommand extends Verb {
  @Mixin TableInput input;

  @Option(
      names = {"-c", "--columns"},
      paramLabel = "COLS",
      required = true,
      description = "The numeric or sparse columns.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = {"-k", "--components"},
      paramLabel = "N",
      required = true,
      description = "How many components to add.")
  int count;

  @Option(
      names = "--prefix",
      paramLabel = "TEXT",
      description = "Starts the components' names (default: pc).")
  String prefix = "pc";

  @Option(
      names = "--loadings",
      paramLabel = "FILE",
      description = "Write a table of each column's weight in each component.")
  @Nullable String loadings;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of the search among more than 500 columns or terms (default: 42).")
  long seed = Seeds.DEFAULT;

  @Mixin TableOutput output;

  @Mixin PlotOutput plot;

  @Override
  void run(Engine engine) {
    StepSpec pca = PcaFit.of(String.join(",", columns), count, prefix, seed);
    List<TableWriter.Destination> files =
        output.companions(engine, Stream.ofNullable(loadings).toList());
    RecipeBuilder draft = new RecipeBuilder(engine, input.read(engine));
    pca.applyTo(draft);
    Components found = Components.of(draft.recipe()).orElseThrow();
    plot.write(engine.context(), () -> chart(found));
    output.writeAfter(
        engine,
        draft.table(),
        files.stream().map(file -> found.loadingsTable(engine)).toList(),
        files);
    engine.notes().note(found.summary());
  }

  private static Chart chart(Components found) {
    return LoadingsChart.of(
        found.variables(),
        IntStream.range(0, Math.min(2, found.names().size()))
            .mapToObj(
                i ->
                    new LoadingsChart.Loadings(
                        found.names().get(i), found.explained().get(i), found.loadings(i)))
            .toList());
  }
}
