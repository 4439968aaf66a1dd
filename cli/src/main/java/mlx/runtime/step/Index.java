package mlx.runtime.step;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import mlx.recipe.Faults;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.text.TermTable;
import mlx.spark.CatalystCompiler;
import mlx.stats.Levels;
import mlx.stats.TopKCounter;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Turns categories into codes, or into a 0/1 column for each level. */
public record Index(Options options, List<Coding> columns) implements Step {
  private static final String OTHER = "other";
  private static final String MISSING = "missing";
  private static final int MOST_ONE_HOT = 5000;

  /**
   * What {@code index} was asked for.
   *
   * @param top how many levels to keep in each column, or null for all
   * @param suffix ends the names of the new columns, or is empty to replace the old ones
   */
  public record Options(@Nullable Integer top, long minCount, boolean oneHot, String suffix) {}

  /**
   * One column's codes: a level's is its position, the next is for any other value, and the last
   * for a missing one.
   *
   * @param name the column of codes, or the stem of the 0/1 columns; if it is the source's, the
   *     source is replaced
   * @param pooled whether training had rare levels
   * @param gaps whether training had missing values
   * @param oneHot the 0/1 columns, if any: one for each level, then for pooled and for gaps if true
   */
  record Coding(
      String source,
      String name,
      List<String> levels,
      boolean pooled,
      boolean gaps,
      List<String> oneHot)
      implements Rule {
    Coding {
      int codes = levels.size() + (pooled ? 1 : 0) + (gaps ? 1 : 0);
      Values.check(
          oneHot.isEmpty() || oneHot.size() == codes, "columns that do not fit the levels");
    }

    @Override
    public List<String> reads() {
      return List.of(source);
    }

    @Override
    public List<String> writes() {
      return oneHot.isEmpty() ? List.of(name) : oneHot;
    }

    @Override
    public Transform bind(CatalystCompiler compiler, List<DataType> types) {
      ColumnType kind = ColumnType.of(types.get(0));
      Values.requireScalar(source, kind);
      TermTable table = TermTable.of(levels);
      int other = levels.size();
      boolean flagsGaps = !gaps;
      boolean spread = !oneHot.isEmpty();
      int otherColumn = pooled ? other : -1;
      int gapColumn = gaps ? oneHot.size() - 1 : -1;
      return new Transform(
          Collections.nCopies(writes().size(), DataTypes.LongType),
          (in, out) -> {
            int found = in[0] == null ? -1 : Levels.find(table, in[0], kind);
            if (spread) {
              int hot = found >= 0 ? found : in[0] == null ? gapColumn : otherColumn;
              for (int i = 0; i < out.length; i++) {
                out[i] = i == hot ? 1L : 0L;
              }
            } else {
              out[0] = (long) (found >= 0 ? found : in[0] == null ? other + 1 : other);
            }
            return in[0] == null ? flagsGaps : found < 0;
          });
    }

    @Override
    public Optional<String> remark(List<Rule> rules) {
      List<Coding> codings = rules.stream().map(Coding.class::cast).toList();
      return Optional.of(
          (codings.stream().anyMatch(Coding::pooled) ? "a rare or unseen level" : "an unseen level")
              + (codings.stream().allMatch(Coding::gaps) ? "" : " or a missing value")
              + " in "
              + Rule.inputsOf(rules));
    }

    @Override
    public Optional<List<String>> codes() {
      if (!oneHot.isEmpty()) {
        return Optional.empty();
      }
      List<String> names = new ArrayList<>(levels);
      for (String special : List.of(OTHER, MISSING)) {
        String shown = "(" + special + ")";
        while (names.contains(shown)) {
          shown = "(" + shown + ")";
        }
        names.add(shown);
      }
      return Optional.of(names);
    }
  }

  /** Learns the levels of all the columns in one pass. */
  public static StepSpec of(String cols, Options options) {
    if ((options.top != null && options.top < 1) || options.minCount < 1) {
      throw MlxException.usage(
          "--top and --min-count must be 1 or more", "Give a positive number.");
    }
    return draft -> fit(draft, draft.select(cols), options);
  }

  private static void fit(RecipeBuilder draft, List<Field> fields, Options options) {
    fields.forEach(field -> Values.requireScalar(field.name(), field.type()));
    List<String> names = fields.stream().map(Field::name).toList();
    int most =
        Math.min(Objects.requireNonNullElse(options.top, Integer.MAX_VALUE), TopKCounter.LIMIT + 1);
    List<Levels> counted =
        Levels.of(draft.frame(), draft.slots(names), new TopKCounter(most, options.minCount));
    requireFew(counted, options.oneHot);
    Set<String> taken = new HashSet<>();
    draft.names().forEach(name -> taken.add(name.toLowerCase(Locale.ROOT)));
    List<Coding> codings = new ArrayList<>();
    long rare = 0;
    for (int i = 0; i < names.size(); i++) {
      Levels levels = counted.get(i);
      String name = names.get(i) + options.suffix;
      long pooled = draft.rows() - levels.rows() - levels.missing();
      List<String> oneHot =
          options.oneHot ? oneHotNames(name, levels, pooled > 0, taken) : List.of();
      if (!options.oneHot && !options.suffix.isEmpty() && draft.names().contains(name)) {
        throw draft.clash(name, name);
      }
      codings.add(
          new Coding(names.get(i), name, levels.names(), pooled > 0, levels.missing() > 0, oneHot));
      rare += pooled;
    }
    draft.add(new Index(options, codings));
    if (rare > 0) {
      List<String> where = codings.stream().filter(Coding::pooled).map(Coding::source).toList();
      draft
          .notes()
          .note("pooled " + Words.count(rare, "value") + " of rare levels in " + Words.list(where));
    }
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
    ends.addAll(pooled ? List.of(OTHER) : List.of());
    ends.addAll(levels.missing() > 0 ? List.of(MISSING) : List.of());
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

  @Override
  public List<Coding> rules() {
    return columns;
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Index(options, columns.stream().filter(needed).toList());
  }

  @Override
  public <T> Map<String, T> arrange(Map<String, T> before) {
    columns.stream()
        .filter(coding -> !coding.oneHot.isEmpty() && coding.name.equals(coding.source))
        .forEach(coding -> before.remove(coding.source));
    return before;
  }

  @Override
  public boolean learned() {
    return true;
  }

  @Override
  public List<String> command() {
    return new Arguments("index")
        .add("-c", Arguments.inputs(columns))
        .addUnless(0, "--top", options.top)
        .addUnless(1L, "--min-count", options.minCount)
        .flag("--one-hot", options.oneHot)
        .addUnless("", "--suffix", options.suffix)
        .words();
  }

  @Override
  public String describe() {
    List<String> each =
        columns.stream()
            .map(
                coding ->
                    "%s%s (%s%s)"
                        .formatted(
                            coding.source,
                            coding.name.equals(coding.source) ? "" : " as " + coding.name,
                            Words.count(coding.levels.size(), "level"),
                            columns.size() == 1
                                ? ": " + Faults.shorten(Words.list(coding.levels))
                                : ""))
            .toList();
    return (options.oneHot ? "One-hot encode " : "Index ") + Words.list(each);
  }
}
