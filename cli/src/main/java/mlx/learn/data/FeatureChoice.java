package mlx.learn.data;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.core.Notes;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import mlx.runtime.feature.DatePart;
import mlx.runtime.feature.Feature;
import mlx.runtime.recipe.Recipe;

/** Decides from a column's counts whether it is a feature, and of what kind. */
final class FeatureChoice {
  private static final Pattern IDENTIFIER_NAME =
      Pattern.compile(
          "(?i:(.*[\\W_])?(id|key|uuid|index|serial|no|nr|number)|id[\\W_].*|unnamed.*|row.?(id|num\\w*)?)|.*[a-z](Id|ID|Key|No|Number)");

  /** Up to this many levels all get a code. Beyond it the commonest do, and the rest share one. */
  private static final int ALL_LEVELS = 256;

  private static final int MOST_LEVELS = 1000;
  private static final int COMMON = 10;
  private static final int FEW_LEVELS = 20;
  private static final int ROWS_TO_KNOW_A_COUNTER = 100;
  private static final int WORDS_OF_FREE_TEXT = 4;

  private final CandidateColumns candidates;
  private final Recipe recipe;
  private final long rows;
  private final List<Feature> features = new ArrayList<>();
  private final List<String> pooled = new ArrayList<>();
  private final List<String> gappy = new ArrayList<>();
  private long bytes;

  FeatureChoice(CandidateColumns candidates, Recipe recipe, long rows) {
    this.candidates = candidates;
    this.recipe = recipe;
    this.rows = rows;
    this.bytes = 4 * Double.BYTES * rows;
  }

  /** Whether the census must count each value of the column. */
  static boolean needsLevels(Field field, CandidateColumns candidates, Recipe recipe) {
    return isCategory(field, candidates, recipe)
        || (field.type() == ColumnType.INTEGER && IDENTIFIER_NAME.matcher(field.name()).matches());
  }

  private static boolean isCategory(Field field, CandidateColumns candidates, Recipe recipe) {
    return field.type() == ColumnType.TEXT
        || (field.type() != ColumnType.SPARSE
            && (candidates.forcedCategory(field.name())
                || recipe.levels(field.name()).isPresent()));
  }

  /** Takes or leaves a column; {@code values} are its counts in all rows, or in a sample. */
  void consider(Field field, ColumnCount count, Map<Object, Long> values) {
    boolean category = isCategory(field, candidates, recipe);
    boolean varies =
        field.type() == ColumnType.SPARSE
            ? count.entries() > 0
            : category ? values.size() > 1 : count.min() < count.max();
    if (count.present() == 0) {
      candidates.drop(field.name(), "no values");
    } else if (!varies && (count.present() == rows || field.type() == ColumnType.SPARSE)) {
      candidates.drop(field.name(), "constant");
    } else if (!leftOutAsUnique(field, count, values, category)) {
      int before = features.size();
      add(field, count, values, category);
      features
          .subList(before, features.size())
          .replaceAll(feature -> feature.withGaps(count.present() < rows));
      bytes +=
          (features.size() - before) * rows * Double.BYTES
              + count.entries() * (Double.BYTES + Integer.BYTES);
      if (count.present() < rows) {
        gappy.add(field.name() + " (" + Words.count(rows - count.present(), "row") + ")");
      }
    }
  }

  private boolean leftOutAsUnique(
      Field field, ColumnCount count, Map<Object, Long> values, boolean category) {
    long counted = values.values().stream().mapToLong(Long::longValue).sum();
    boolean allDistinct = counted > 3 && values.size() == counted;
    boolean unique;
    if (category) {
      long inCommonLevels =
          values.values().stream().filter(n -> n >= COMMON).mapToLong(Long::longValue).sum();
      unique =
          allDistinct
              || (values.size() > FEW_LEVELS
                  && 2L * values.size() > counted
                  && 10 * inCommonLevels < counted);
      if (count.meanWords() >= WORDS_OF_FREE_TEXT && (unique || values.size() > ALL_LEVELS)) {
        return candidates.leaveOut(
            field.name(), "free text, which mlx textfeat can turn into features");
      }
    } else {
      unique =
          allDistinct
              || (count.countsRows()
                  && count.present() >= ROWS_TO_KNOW_A_COUNTER
                  && candidates.fields().size() > 1);
    }
    return unique
        && candidates.leaveOut(field.name(), "an identifier, with a new value in most rows");
  }

  private void add(Field field, ColumnCount count, Map<Object, Long> values, boolean category) {
    if (category) {
      features.add(category(field, values));
    } else if (field.type() == ColumnType.SPARSE) {
      features.add(Feature.sparse(field, (int) count.max()));
    } else if (field.type() == ColumnType.DATE || field.type() == ColumnType.TIMESTAMP) {
      double days = count.max() - count.min();
      features.add(Feature.of(field, DatePart.DAYS));
      // A cycle can be told from the trend only once it has come round.
      if (days > 366) {
        features.add(Feature.of(field, DatePart.MONTH));
      }
      if (days > 7) {
        features.add(Feature.of(field, DatePart.WEEKDAY));
      }
      if (days > 1 && field.type() == ColumnType.TIMESTAMP) {
        features.add(Feature.of(field, DatePart.HOUR));
      }
    } else {
      features.add(Feature.number(field));
    }
  }

  private Feature category(Field field, Map<Object, Long> values) {
    Map<String, Long> counts = new HashMap<>();
    values.forEach((key, n) -> counts.put(Labels.of(key), n));
    List<String> kept =
        counts.entrySet().stream()
            .sorted(
                Map.Entry.<String, Long>comparingByValue()
                    .reversed()
                    .thenComparing(Map.Entry.comparingByKey()))
            .limit(
                counts.size() <= ALL_LEVELS
                    ? ALL_LEVELS
                    : Math.max(
                        1,
                        Math.min(
                            MOST_LEVELS,
                            counts.values().stream().filter(n -> n >= COMMON).count())))
            .map(Map.Entry::getKey)
            .toList();
    if (kept.size() < counts.size()) {
      pooled.add(field.name() + " (kept " + kept.size() + ")");
    }
    return Feature.category(
        field,
        inOrder(kept, recipe.levels(field.name()).orElse(List.of())),
        kept.size() < counts.size());
  }

  /**
   * Sorted by what they are called, so that indexing a column does not move its reference level.
   */
  private static List<String> inOrder(List<String> levels, List<String> indexed) {
    List<String> names = Labels.sorted(indexed.subList(0, Math.max(0, indexed.size() - 2)));
    Map<String, Integer> ranks = new HashMap<>();
    IntStream.range(0, names.size()).forEach(rank -> ranks.put(names.get(rank), rank));
    return Labels.sorted(levels).stream()
        .sorted(
            Comparator.comparingInt(
                level -> ranks.getOrDefault(Feature.levelName(level, indexed), Integer.MAX_VALUE)))
        .toList();
  }

  List<Feature> features() {
    return List.copyOf(features);
  }

  /** About how much memory the encoded rows will take. */
  long bytes() {
    return bytes;
  }

  /** The candidates' terms by feature position, with a term for each part of a date. */
  List<List<Integer>> terms() {
    Map<String, List<Integer>> positions = new HashMap<>();
    for (int f = 0; f < features.size(); f++) {
      positions.computeIfAbsent(features.get(f).column(), column -> new ArrayList<>()).add(f);
    }
    List<List<Integer>> terms = new ArrayList<>();
    for (List<String> columns : candidates.terms()) {
      List<List<Integer>> products = List.of(List.of());
      for (String column : columns) {
        products =
            products.stream()
                .flatMap(
                    start ->
                        positions.getOrDefault(column, List.of()).stream()
                            .map(f -> Stream.concat(start.stream(), Stream.of(f)).toList()))
                .toList();
      }
      terms.addAll(products);
    }
    return terms;
  }

  void report(Notes notes) {
    candidates.exclusions().report(notes);
    if (!pooled.isEmpty()) {
      notes.note("rare levels share one code in " + Words.list(pooled));
    }
    if (!gappy.isEmpty()) {
      notes.note("rows with missing values are kept: " + Words.list(gappy));
    }
  }
}
