package mlx.assess;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import mlx.core.Notes;
import mlx.metric.ScoreBlock;
import mlx.metric.ScoreColumns;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Labels;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.GroupedTable;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;

/** Works out what single columns of scores predict, where no model is at hand to say. */
final class ForeignScores {
  private static final int MAX_CLASSES = 1_000;

  private final Table table;
  private final Field actual;
  private final Judging judging;
  private final Notes notes;
  private final Map<String, Long> labels;

  ForeignScores(Table table, Field actual, Judging judging, Notes notes) {
    this.table = table;
    this.actual = actual;
    this.judging = judging;
    this.notes = notes;
    this.labels = labels(table, actual);
    if (labels.isEmpty()) {
      throw MlxException.badData(
          table.name() + ": no row has a value of '" + actual.name() + "'",
          "Give rows whose true values are known.");
    }
  }

  /** The rows of each label in a column. Counting stops soon after the most that can be classes. */
  static Map<String, Long> labels(Table table, Field column) {
    return GroupedTable.by(table, column.name()).sizes(MAX_CLASSES + 1).entrySet().stream()
        .filter(group -> group.getKey().value() != null)
        .collect(Collectors.toMap(group -> group.getKey().label(), Map.Entry::getValue, Long::sum));
  }

  /** The classes of a column of true values, in its own spelling. */
  static Outcome outcome(Table table, Field actual, List<String> classes) {
    return new Outcome(actual.name(), Task.CLASSIFY, classes, null, Outcome.DEFAULT_THRESHOLD)
        .withSpelling(table.booleanSpelling(table.schema().fieldIndex(actual.name())));
  }

  PredictionTable read(String name, Field score) {
    if (task(score) == Task.REGRESS) {
      requireNumbers(table, actual);
      requireNumbers(table, score);
      Outcome outcome = judging.adjust(Outcome.regression(actual.name()));
      return predictions(name, outcome, ScoreColumns.Form.EVERY_CLASS, score);
    }
    return holdsLabels(score) ? ofLabels(name, score) : ofPositiveClass(name, score);
  }

  static void requireNumbers(Table table, Field column) {
    if (!column.type().isNumeric()) {
      throw MlxException.badData(
          table.name()
              + ": column '"
              + column.name()
              + "' holds "
              + column.type()
              + ", not numbers",
          "Name another column, or convert it with recode --cast.");
    }
  }

  private Task task(Field score) {
    if (judging.task() != null) {
      return judging.task();
    }
    boolean binary = labels.size() == 2 || Set.of("0", "1").containsAll(labels.keySet());
    if (!actual.type().isNumeric() || binary || judging.positive() != null) {
      return Task.CLASSIFY;
    }
    if (actual.type() == ColumnType.INTEGER && score.type() == ColumnType.INTEGER) {
      notes.note(
          "judged as a regression; add --task classify if the whole numbers in '"
              + actual.name()
              + "' are classes");
    }
    return Task.REGRESS;
  }

  /** Whether the column holds predicted labels, which cannot order the rows. */
  private boolean holdsLabels(Field score) {
    if (!score.type().isNumeric()) {
      return true;
    }
    boolean predicted =
        score.type() == ColumnType.INTEGER && score.name().equals(Outcome.PREDICTION);
    return actual.type().isNumeric() && (labels.size() > 2 || predicted);
  }

  private PredictionTable ofLabels(String name, Field score) {
    List<String> known = List.copyOf(labels.keySet());
    Set<String> predicted = labels(table, score).keySet();
    Set<String> classes = new HashSet<>(known);
    predicted.stream().filter(label -> ScoreBlock.classOf(label, known) < 0).forEach(classes::add);
    int shared = known.size() + predicted.size() - classes.size();
    if ((shared == 0 && classes.size() > 2) || classes.size() > MAX_CLASSES) {
      throw MlxException.badData(
          table.name()
              + ": '"
              + score.name()
              + "' holds neither scores for two classes nor the labels of '"
              + actual.name()
              + "'",
          "Name a numeric score, a column of predicted labels, or one prob_LABEL column for each class.");
    }
    return predictions(
        name, judging.adjust(classes(classes, null)), ScoreColumns.Form.LABEL, score);
  }

  private PredictionTable ofPositiveClass(String name, Field score) {
    if (labels.size() > 2) {
      throw MlxException.badData(
          table.name()
              + ": one score cannot judge the "
              + labels.size()
              + " classes of '"
              + actual.name()
              + "'",
          "Name the predicted labels, or one prob_LABEL column for each class.");
    }
    Outcome outcome = classes(labels.keySet(), judging.positive());
    Optional<String> named =
        Optional.of(score.name())
            .filter(column -> column.startsWith(Outcome.PROBABILITY_PREFIX))
            .map(
                column ->
                    ScoreBlock.classOf(
                        column.substring(Outcome.PROBABILITY_PREFIX.length()), outcome.classes()))
            .filter(position -> position >= 0)
            .map(outcome.classes()::get);
    Outcome scored = named.map(outcome::withPositive).orElse(outcome);
    Outcome judged = judging.adjust(scored);
    if (judging.positive() == null) {
      notes.note(
          "'"
              + score.name()
              + "' is taken as the score of class '"
              + judged.speltPositive()
              + "'; --positive names the other");
    }
    // A column such as prob_1 keeps its meaning when --positive turns to the other class.
    boolean turned = named.isPresent() && judged.positiveIndex() != scored.positiveIndex();
    return predictions(
        name,
        judged,
        turned ? ScoreColumns.Form.NEGATIVE_CLASS : ScoreColumns.Form.POSITIVE_CLASS,
        score);
  }

  private Outcome classes(Set<String> seen, @Nullable String positive) {
    List<String> classes =
        Labels.sorted(seen.size() == 1 ? withPartner(seen.iterator().next(), positive) : seen);
    Outcome outcome = outcome(table, actual, classes);
    return outcome.twoClasses()
        ? outcome.withPositive(
            Labels.positive(classes, label -> labels.getOrDefault(label, Long.MAX_VALUE)))
        : outcome;
  }

  /** Rows of one class are still judged as one of two, with what needs both left undefined. */
  private static List<String> withPartner(String label, @Nullable String positive) {
    return switch (label) {
      case "0", "1" -> List.of("0", "1");
      case "false", "true" -> List.of("false", "true");
      default ->
          List.of(label, positive == null || positive.equals(label) ? "not " + label : positive);
    };
  }

  private PredictionTable predictions(
      String name, Outcome outcome, ScoreColumns.Form form, Field score) {
    return new PredictionTable(
        name, table, outcome, new ScoreColumns(actual.name(), form, List.of(score.name())));
  }
}
