package mlx.recipe.step;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import mlx.core.Notes;
import mlx.recipe.RecipeBuilder;
import mlx.runtime.column.ColumnType;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import mlx.runtime.parse.Amount;
import mlx.runtime.parse.Reading;
import mlx.runtime.parse.ValueParser;
import mlx.runtime.step.Cast;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;

/** Makes numbers of text such as $12.50, 19.5% or (3.20), by a step that scoring replays. */
public final class AmountColumns {
  /** What the columns of one step have in common. */
  private record AmountStyle(String decimal, @Nullable String unit) {}

  private AmountColumns() {}

  /**
   * The table, with those of these columns made numbers that hold amounts of one unit.
   *
   * @param perhapsClasses one that is left as it is if it has only a few values
   */
  public static Table forTraining(
      Table table, List<String> columns, @Nullable String perhapsClasses) {
    List<String> texts =
        columns.stream()
            .distinct()
            .filter(name -> table.field(name).type() == ColumnType.TEXT)
            .toList();
    if (texts.isEmpty()) {
      return table;
    }
    List<AmountSurvey> first = AmountSurvey.ofFirstRows(table.batches(texts), texts.size());
    List<String> likely =
        IntStream.range(0, texts.size())
            .filter(c -> first.get(c).isPromising())
            .mapToObj(texts::get)
            .toList();
    if (likely.isEmpty() || table.count() == 0) {
      return table;
    }
    List<AmountSurvey> surveys = AmountSurvey.of(table.batches(likely), likely.size());
    Map<String, AmountSurvey> taken = new LinkedHashMap<>();
    for (int c = 0; c < likely.size(); c++) {
      AmountSurvey survey = surveys.get(c);
      boolean classes =
          likely.get(c).equals(perhapsClasses) && survey.values.size() <= AmountSurvey.FEW_VALUES;
      if (!classes && holdsAmounts(likely.get(c), survey, table.engine().notes())) {
        taken.put(likely.get(c), survey);
      }
    }
    if (taken.isEmpty()) {
      return table;
    }
    RecipeBuilder builder = new RecipeBuilder(table.engine(), table);
    cast(builder, taken, ColumnType.NUMBER);
    return builder.table();
  }

  private static boolean holdsAmounts(String column, AmountSurvey survey, Notes notes) {
    // Brackets around every value, as in (1) and (2), are more likely those of labels.
    boolean labels = survey.units.isEmpty() && survey.plain == 0;
    if (survey.amounts == 0
        || survey.codes
        || labels
        || survey.strays * 4 > survey.amounts + survey.plain) {
      return false;
    }
    String obstacle =
        survey.stray != null ? Words.quote(survey.stray) + " is not one" : mixture(survey);
    if (obstacle != null) {
      notes.note(
          "'%s' stays text: it looks like amounts, but %s; recode --map and --cast make it numbers"
              .formatted(column, obstacle));
    }
    return obstacle == null;
  }

  /** What keeps the amounts from being on one scale, if anything. */
  private static @Nullable String mixture(AmountSurvey survey) {
    if (survey.units.size() > 1) {
      return "it mixes " + Words.list(survey.units);
    } else if (survey.units.contains(Amount.PERCENT) && survey.unitless) {
      return "it mixes percentages and plain numbers";
    }
    return survey.hasBothMarks() ? "it mixes decimal points and commas" : null;
  }

  /** Casts those of the columns that need more than a plain cast, and returns their names. */
  static Set<String> cast(RecipeBuilder builder, List<String> texts, ColumnType type) {
    List<AmountSurvey> surveys =
        texts.isEmpty()
            ? List.of()
            : AmountSurvey.of(builder.batches(builder.slots(texts)), texts.size());
    Map<String, AmountSurvey> taken = new LinkedHashMap<>();
    for (int c = 0; c < texts.size(); c++) {
      if (!surveys.get(c).iso) {
        taken.put(texts.get(c), surveys.get(c));
      }
    }
    cast(builder, taken, type);
    return taken.keySet();
  }

  private static void cast(
      RecipeBuilder builder, Map<String, AmountSurvey> columns, ColumnType type) {
    Map<AmountStyle, List<String>> byStyle = new LinkedHashMap<>();
    List<String> examples = new ArrayList<>();
    Reading reading = builder.recipe().reading();
    columns.forEach(
        (name, survey) -> {
          char mark = survey.mark().orElseGet(() -> reading.parser(name).mark());
          String unit =
              mixture(survey) == null ? survey.units.stream().findFirst().orElse(null) : null;
          byStyle
              .computeIfAbsent(
                  new AmountStyle(String.valueOf(mark), unit), unused -> new ArrayList<>())
              .add(name);
          examples.add(
              survey.example == null ? name : name + " (" + shown(survey.example, mark) + ")");
          doubt(name, survey, mark, reading).ifPresent(builder.notes()::warn);
        });
    byStyle.forEach((form, names) -> builder.add(new Cast(names, type, form.decimal, form.unit)));
    if (!examples.isEmpty()) {
      builder.notes().note("took text as numbers in " + Words.list(examples));
    }
  }

  private static Optional<String> doubt(
      String name, AmountSurvey survey, char mark, Reading reading) {
    String mixture = mixture(survey);
    if (mixture != null) {
      return Optional.of("'" + name + "' is not on one scale: " + mixture);
    }
    Reading.Conventions file = reading.conventions();
    if (survey.twofold == null
        || survey.mark().isPresent()
        || (file != null && file.decimal() != null)) {
      return Optional.empty();
    }
    // Money seldom has three decimals, and a percentage seldom has thousands.
    boolean fraction = survey.twofold.indexOf(mark) >= 0;
    return !survey.units.isEmpty() && fraction == survey.units.contains(Amount.PERCENT)
        ? Optional.empty()
        : Optional.of(
            "column '%s' is ambiguous: took %s; mlx ingest --decimal settles it"
                .formatted(name, shown(survey.twofold, mark)));
  }

  private static String shown(String text, char mark) {
    Object value = ValueParser.amounts(mark).parse(text, ColumnType.NUMBER);
    return Words.quote(text) + (value == null ? "" : " as " + Labels.of(value));
  }
}
