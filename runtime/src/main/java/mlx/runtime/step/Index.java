package mlx.runtime.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import mlx.runtime.column.CellType;
import mlx.runtime.column.Column;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Finding;
import mlx.runtime.column.LevelIndex;
import mlx.runtime.column.LongColumn;
import mlx.runtime.common.Json;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/** Turns categories into codes, or into a 0/1 column for each level. */
public record Index(Options options, List<Coding> columns) implements Step {
  public static final String OTHER = "other";
  public static final String MISSING = "missing";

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
   * @param oneHot the 0/1 columns, if any: one for each level, then for pooled and missing values
   *     if there were any
   */
  public record Coding(
      String source,
      String name,
      List<String> levels,
      boolean pooled,
      boolean gaps,
      List<String> oneHot)
      implements Rule {
    public Coding {
      int codes = levels.size() + (pooled ? 1 : 0) + (gaps ? 1 : 0);
      Json.check(oneHot.isEmpty() || oneHot.size() == codes, "columns that do not fit the levels");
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
    public Transform bind(List<CellType> types, Binding binding) {
      TypeChecks.requireScalar(source, types.get(0).kind());
      // A rare level may differ from a listed one in case alone, and must keep its own code.
      LevelIndex index = new LevelIndex(levels, pooled, pooled);
      int other = levels.size();
      int width = oneHot.size();
      int[] unlisted = {pooled ? other : -1, gaps ? width - 1 : -1};
      boolean hadMissing = gaps;
      // All zeros would pass for whichever level a model does not ask about.
      boolean unknownIsMissing = binding.format() > 1;
      return new Transform(
          Collections.nCopies(writes().size(), CellType.of(ColumnType.INTEGER)),
          (in, reporter) -> {
            double[] found = index.codes(in.column(0), reporter).values();
            if (!hadMissing) {
              reporter.reportMissing(in.column(0), Finding.NEWLY_MISSING);
            }
            long[] codes = new long[found.length];
            Arrays.setAll(codes, row -> Double.isNaN(found[row]) ? other + 1 : (long) found[row]);
            boolean[] missing = new boolean[codes.length];
            if (width == 0) {
              return new Column[] {new LongColumn(ColumnType.INTEGER, codes, missing)};
            }
            long[][] flags = new long[width][codes.length];
            for (int row = 0; row < codes.length; row++) {
              int hot = codes[row] < other ? (int) codes[row] : unlisted[(int) codes[row] - other];
              if (hot >= 0) {
                flags[hot][row] = 1;
              }
              missing[row] = hot < 0 && unknownIsMissing;
            }
            return Stream.of(flags)
                .map(flag -> new LongColumn(ColumnType.INTEGER, flag, missing))
                .toArray(Column[]::new);
          });
    }

    @Override
    public Optional<String> diagnostic(List<Rule> rules) {
      List<Coding> codings = rules.stream().map(Coding.class::cast).toList();
      return Optional.of(
          (codings.stream().anyMatch(Coding::pooled) ? "a rare or unseen level" : "an unseen level")
              + (codings.stream().allMatch(Coding::gaps) ? "" : " or a missing value")
              + " in "
              + Rule.inputsOf(rules));
    }

    @Override
    public Optional<List<String>> codes() {
      return oneHot.isEmpty() ? Optional.of(names()) : Optional.empty();
    }

    /** The level that one of the 0/1 columns stands for. */
    public String levelOf(int flag) {
      return names().get(flag == levels.size() && !pooled ? flag + 1 : flag);
    }

    private List<String> names() {
      List<String> names = new ArrayList<>(levels);
      for (String special : List.of(OTHER, MISSING)) {
        String shown = "(" + special + ")";
        while (names.contains(shown)) {
          shown = "(" + shown + ")";
        }
        names.add(shown);
      }
      return names;
    }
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
                                ? ": " + Words.shorten(Words.list(coding.levels))
                                : ""))
            .toList();
    return (options.oneHot ? "One-hot encode " : "Index ") + Words.list(each);
  }
}
