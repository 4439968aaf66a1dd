package mlx.recipe.step;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.parse.ValueParser;
import mlx.runtime.step.Index;
import mlx.runtime.step.Index.Coding;
import mlx.runtime.step.Index.Options;
import mlx.runtime.step.TypeChecks;
import mlx.stats.Levels;
import mlx.stats.Moments;
import mlx.stats.TopKCounter;

/** Fits {@code index}. */
public final class IndexSpec {
  private IndexSpec() {}

  private static final int MOST_ONE_HOT = 5000;

  /** Learns the levels of all the columns in one pass. */
  public static StepSpec of(String cols, Options options) {
    if ((options.top() != null && options.top() < 1) || options.minCount() < 1) {
      throw MlxException.usage(
          "--top and --min-count must be 1 or more", "Give a positive number.");
    }
    return builder -> fit(builder, builder.select(cols), options);
  }

  private static void fit(RecipeBuilder builder, List<Field> fields, Options options) {
    fields.forEach(field -> TypeChecks.requireScalar(field.name(), field.type()));
    List<String> names = fields.stream().map(Field::name).toList();
    int most =
        Math.min(
            Objects.requireNonNullElse(options.top(), Integer.MAX_VALUE), TopKCounter.LIMIT + 1);
    List<Levels> counted = builder.levels(builder.slots(names), most, options.minCount());
    requireFew(counted, options.oneHot());
    Set<String> taken = new HashSet<>();
    builder.names().forEach(name -> taken.add(name.toLowerCase(Locale.ROOT)));
    List<Coding> codings = new ArrayList<>();
    long rare = 0;
    for (int i = 0; i < names.size(); i++) {
      Levels levels =
          fields.get(i).type() == ColumnType.NUMBER ? withoutNoise(counted.get(i)) : counted.get(i);
      String name = names.get(i) + options.suffix();
      long pooled = builder.rows() - levels.rows() - levels.missing();
      List<String> oneHot =
          options.oneHot() ? oneHotNames(name, levels, pooled > 0, taken) : List.of();
      if (!options.oneHot() && !options.suffix().isEmpty() && builder.names().contains(name)) {
        throw builder.clash(name, name);
      }
      codings.add(
          new Coding(names.get(i), name, levels.names(), pooled > 0, levels.missing() > 0, oneHot));
      rare += pooled;
    }
    builder.add(new Index(options, codings));
    if (rare > 0) {
      List<String> where = codings.stream().filter(Coding::pooled).map(Coding::source).toList();
      builder
          .notes()
          .note("pooled " + Words.count(rare, "value") + " of rare levels in " + Words.list(where));
    }
  }

  /** Numbers that differ only by rounding are pooled, and so get one code. */
  private static Levels withoutNoise(Levels levels) {
    DoubleSummaryStatistics range =
        levels.names().stream()
            .mapToDouble(
                name -> NumberColumn.toDouble(ValueParser.ISO.parse(name, ColumnType.NUMBER)))
            .summaryStatistics();
    return range.getCount() > 1 && Moments.isConstant(range.getMin(), range.getMax())
        ? new Levels(List.of(), List.of(), levels.missing())
        : levels;
  }

  private static void requireFew(List<Levels> counted, boolean oneHot) {
    long levels = counted.stream().mapToLong(column -> column.names().size()).sum();
    if (levels > TopKCounter.LIMIT) {
      throw TopKCounter.tooManyLevels();
    }
    if (oneHot && levels > MOST_ONE_HOT) {
      throw MlxException.badData(
          "--one-hot would make "
              + Words.count(levels, "column")
              + ", over the limit of "
              + MOST_ONE_HOT,
          "Keep fewer levels, with --top or --min-count, or leave out --one-hot.");
    }
  }

  /** {@code COL_LEVEL}, numbered where that name is taken in any case. */
  private static List<String> oneHotNames(
      String stem, Levels levels, boolean pooled, Set<String> taken) {
    List<String> ends = new ArrayList<>(levels.names());
    ends.addAll(pooled ? List.of(Index.OTHER) : List.of());
    ends.addAll(levels.missing() > 0 ? List.of(Index.MISSING) : List.of());
    List<String> names = new ArrayList<>();
    for (String end : ends) {
      String name = stem + "_" + end;
      for (int number = 2; !taken.add(name.toLowerCase(Locale.ROOT)); number++) {
        name = stem + "_" + end + "_" + number;
      }
      names.add(name);
    }
    return names;
  }
}
