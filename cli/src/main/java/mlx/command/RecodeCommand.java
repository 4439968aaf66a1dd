package mlx.command;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.engine.Engine;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Seeds;
import mlx.runtime.step.Assign;
import mlx.runtime.step.Bucket;
import mlx.runtime.step.Cast;
import mlx.runtime.step.Drop;
import mlx.runtime.step.DropMissing;
import mlx.runtime.step.Fill;
import mlx.runtime.step.Keep;
import mlx.runtime.step.Rename;
import mlx.runtime.step.Replace;
import mlx.runtime.step.Sample;
import mlx.runtime.step.Scale;
import mlx.runtime.step.Where;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "recode",
    header = "Add, change and drop columns and rows.",
    description = {
      "Applies its options from left to right, each any number of times. What they learn, such as a"
          + " mean, is recorded in the table's recipe, and a model repeats it on new data.",
      "EXPR is a Spark SQL expression of one row. An aggregate in it is computed now and frozen."
    },
    footer = {
      "mlx recode titanic.csv --set 'Family = SibSp + Parch + 1' --drop-na Embarked -o clean.parquet",
      "mlx recode clean.parquet --fill Age=median --bucket Size=Family:1,2,5,12 -o ready.parquet",
      "mlx recode titanic.csv --fill Age,Embarked=chained --using Pclass,Fare -o filled.parquet",
      "mlx recode titanic.csv --set-each Age,Fare '{}_rel = {} / avg({})' --keep '*_rel' --to csv"
    })
final class RecodeCommand extends Verb {
  @Spec CommandSpec spec;

  @Mixin TableInput input;

  @Option(names = "--set", paramLabel = "'NAME = EXPR'", description = "Add or replace a column.")
  List<String> set = new ArrayList<>();

  @Option(
      names = "--set-each",
      arity = "2",
      paramLabel = "COLS 'NAME = EXPR'",
      hideParamSyntax = true,
      description = "The same for many columns, where {} stands for each.")
  List<String> setEach = new ArrayList<>();

  @Option(names = "--where", paramLabel = "EXPR", description = "Keep the rows where this is true.")
  List<String> where = new ArrayList<>();

  @Option(
      names = "--drop-na",
      paramLabel = "COLS",
      description = "Drop the rows where any of these is missing.")
  List<String> dropMissing = new ArrayList<>();

  @Option(
      names = "--sample",
      paramLabel = "'SHARE [if EXPR]'",
      description = "Keep that share of all rows; or of those that match, and all the others.")
  List<String> sample = new ArrayList<>();

  @Option(
      names = "--fill",
      paramLabel = "COLS=HOW",
      description =
          "Fill missing values with the mean, median or mode, by chained equations (chained), or with a value.")
  List<String> fill = new ArrayList<>();

  @Option(
      names = "--using",
      paramLabel = "COLS",
      description = "More columns for the chained fill before it to predict from.")
  List<String> using = new ArrayList<>();

  @Option(
      names = "--bucket",
      paramLabel = "NEW=COL:CUTS",
      description =
          "Cut a number into intervals, closed on the left: at 1,2,5, or at quantiles with q4.")
  List<String> bucket = new ArrayList<>();

  @Option(
      names = "--cast",
      paramLabel = "COLS=TYPE",
      description = "Convert to integer, number, text, boolean, date or timestamp.")
  List<String> cast = new ArrayList<>();

  @Option(
      names = "--map",
      paramLabel = "COLS:OLD=NEW,...",
      description = "Replace values. An empty side is a missing value.")
  List<String> map = new ArrayList<>();

  @Option(
      names = "--scale",
      paramLabel = "COLS",
      description = "Standardise to mean 0 and standard deviation 1.")
  List<String> scale = new ArrayList<>();

  @Option(names = "--rename", paramLabel = "OLD=NEW", description = "Rename a column.")
  List<String> rename = new ArrayList<>();

  @Option(
      names = "--rename-each",
      arity = "2",
      paramLabel = "COLS 'REGEX=NEW'",
      hideParamSyntax = true,
      description =
          "Replace each match in these names; $$1 is a group, and \\L lower-cases what follows.")
  List<String> renameEach = new ArrayList<>();

  @Option(
      names = "--keep",
      paramLabel = "COLS",
      description = "Keep only these columns, in this order.")
  List<String> keep = new ArrayList<>();

  @Option(names = "--drop", paramLabel = "COLS", description = "Drop these columns.")
  List<String> drop = new ArrayList<>();

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The seed of --sample and chained (default: 42).")
  long seed = Seeds.DEFAULT;

  @Mixin TableOutput output;

  /** One use of an option, with its values. */
  private record Given(String option, List<String> values) {
    boolean isChainedFill() {
      return option.equals("--fill") && Fill.isChained(values.get(0));
    }
  }

  @Override
  void run(Engine engine) {
    List<Given> given = inOrder();
    if (!using.isEmpty() && given.stream().noneMatch(Given::isChainedFill)) {
      throw MlxException.usage("--using goes with a chained fill", "Add --fill COLS=chained.");
    }
    List<StepSpec> steps =
        IntStream.range(0, given.size())
            .mapToObj(at -> parse(given, at))
            .flatMap(Optional::stream)
            .toList();
    output.write(engine, RecipeBuilder.apply(engine, input.read(engine), steps));
  }

  /** picocli gathers each option's values, and lists the options in the order that they came. */
  private List<Given> inOrder() {
    IdentityHashMap<OptionSpec, Integer> used = new IdentityHashMap<>();
    List<Given> given = new ArrayList<>();
    for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
      if (option.type() == List.class) {
        int end = used.merge(option, option.arity().max(), Integer::sum);
        List<String> values = option.getValue();
        given.add(new Given(option.longestName(), values.subList(end - option.arity().max(), end)));
      }
    }
    return given;
  }

  private Optional<StepSpec> parse(List<Given> given, int at) {
    List<String> values = given.get(at).values;
    String value = values.get(0);
    return Optional.ofNullable(
        switch (given.get(at).option) {
          case "--set" -> Assign.parse(value);
          case "--set-each" -> Assign.parseEach(value, values.get(1));
          case "--where" -> Where.parse(value);
          case "--drop-na" -> DropMissing.parse(value);
          case "--sample" -> Sample.parse(value, seed);
          case "--fill" -> Fill.parse(value, usingFor(given, at), seed);
          case "--bucket" -> Bucket.parse(value);
          case "--cast" -> Cast.parse(value);
          case "--map" -> Replace.parse(value);
          case "--scale" -> Scale.parse(value);
          case "--rename" -> Rename.parse(value);
          case "--rename-each" -> Rename.parseEach(value, values.get(1));
          case "--keep" -> Keep.parse(value);
          case "--drop" -> Drop.parse(value);
          default -> null;
        });
  }

  /** A {@code --using} belongs to the chained fill before it, or else to the first. */
  private static List<String> usingFor(List<Given> given, int fill) {
    boolean first = given.stream().limit(fill).noneMatch(Given::isChainedFill);
    return Stream.concat(
            given.stream().limit(first ? fill : 0),
            given.stream().skip(fill + 1L).takeWhile(later -> !later.isChainedFill()))
        .filter(one -> one.option.equals("--using"))
        .map(one -> one.values.get(0))
        .toList();
  }
}
