package mlx.view.report;

import static mlx.view.report.Html.tag;
import static mlx.view.report.Plain.percent;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import mlx.chart.Range;
import mlx.core.Grid;
import mlx.report.Appraisal;
import mlx.report.Influences;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;

/** The strongest columns and words, and which way they move the predictions. */
final class InfluenceList {
  private InfluenceList() {}

  static Html of(Appraisal appraisal) {
    Influences influences = appraisal.influences();
    if (influences.columns().isEmpty()) {
      return tag(
          "p",
          appraisal.model() == null
              ? "Scores alone cannot say. A report that is given the model, with -m, shows it."
              : "Nothing: no column changes its predictions for these rows.");
    }
    List<Html> items = new ArrayList<>();
    for (Influences.Influence influence :
        influences.columns().stream().limit(Influences.LEADING).toList()) {
      String text =
          "has %s of the influence.%s"
              .formatted(
                  percent(influence.share()), span(appraisal.outcome(), influence.dependence()));
      items.add(tag("li", Html.join(tag("b", influence.name()), Html.text(text))));
    }
    return Html.join(
        tag("ol", Html.join(items)),
        influences.words().isEmpty()
            ? Html.NOTHING
            : tag("p", "The words that count most are " + Words.list(influences.words()) + "."));
  }

  /**
   * Where the mean prediction is lowest and highest, which holds whatever the curve's shape. Of
   * many classes, it tells of the one that moves most.
   */
  private static String span(Outcome outcome, @Nullable Grid dependence) {
    if (dependence == null) {
      return "";
    }
    int column =
        IntStream.range(1, dependence.columns().size())
            .boxed()
            .max(Comparator.comparingDouble(c -> Range.of(means(dependence, c)).span()))
            .orElseThrow();
    double[] means = means(dependence, column);
    Range range = Range.of(means);
    if (Plain.score(outcome, range.min()).equals(Plain.score(outcome, range.max()))) {
      return "";
    }
    DoubleFunction<String> when =
        mean -> {
          int row = Arrays.stream(means).boxed().toList().indexOf(mean);
          return "when it is %s (%s)"
              .formatted(
                  Plain.quoted(dependence.rows().get(row).get(0)), Plain.score(outcome, mean));
        };
    String what =
        outcome.task() == Task.REGRESS
            ? "prediction"
            : outcome.twoClasses() ? "chance" : "chance of " + Plain.label(outcome, column - 1);
    return " The average %s is lowest %s, and highest %s."
        .formatted(what, when.apply(range.min()), when.apply(range.max()));
  }

  private static double[] means(Grid dependence, int column) {
    return dependence.rows().stream()
        .mapToDouble(row -> (Double) Objects.requireNonNull(row.get(column)))
        .toArray();
  }
}
