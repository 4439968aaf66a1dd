package mlx.assess;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import mlx.core.Notes;
import mlx.metric.Confusion;
import mlx.metric.Metric;
import mlx.metric.Metrics;
import mlx.metric.ScoredRows;
import mlx.runtime.common.Words;

/** The notes that keep figures from misleading: what is undefined and why, and unfair contests. */
final class MetricWarnings {
  private MetricWarnings() {}

  static void note(Assessment assessment, boolean grouped, Notes notes) {
    Map<String, List<String>> groupsByCaveat = new LinkedHashMap<>();
    for (Metrics figures : assessment.figures()) {
      for (String caveat : of(figures, assessment.rows().scale())) {
        groupsByCaveat
            .computeIfAbsent(caveat, key -> new ArrayList<>())
            .add(figures.group().label());
      }
    }
    groupsByCaveat.forEach(
        (caveat, groups) ->
            notes.note(
                assessment.name()
                    + (grouped ? ", for " + Words.list(groups) : "")
                    + ": "
                    + caveat));
    Metrics first = assessment.figures().get(0);
    if (!grouped && first.estimate(Metric.AUC).high() < 0.5) {
      notes.warn(
          assessment.name()
              + ": the scores order the rows worse than chance; are they those of class '"
              + first.outcome().speltPositive()
              + "'?");
    }
  }

  private static List<String> of(Metrics figures, ScoredRows.Scale scale) {
    Map<String, List<String>> metricsByReason = new LinkedHashMap<>();
    figures
        .estimates()
        .forEach(
            (metric, estimate) -> {
              if (!estimate.isDefined()) {
                metricsByReason
                    .computeIfAbsent(reason(metric, figures, scale), key -> new ArrayList<>())
                    .add(metric.toString());
              }
            });
    List<String> caveats = new ArrayList<>();
    metricsByReason.forEach(
        (reason, metrics) ->
            caveats.add(
                String.join(", ", metrics)
                    + (metrics.size() == 1 ? " is" : " are")
                    + " undefined, because "
                    + reason));
    Confusion confusion = figures.confusion();
    if (confusion != null
        && !figures.outcome().twoClasses()
        && !confusion.neverPredicted().isEmpty()) {
      caveats.add(
          "weighted_precision counts 0 for classes that are never predicted: "
              + Words.list(confusion.neverPredicted()));
    }
    return caveats;
  }

  private static String reason(Metric metric, Metrics figures, ScoredRows.Scale scale) {
    Confusion confusion = figures.confusion();
    boolean ordering = metric.basis() == Metric.Basis.ORDER;
    boolean probability = metric.basis() == Metric.Basis.PROBABILITIES;
    if (confusion == null) {
      return metric == Metric.R2
          ? "the actual value never varies"
          : "the errors are too large to add up";
    } else if (scale == ScoredRows.Scale.LABEL && (ordering || probability)) {
      return "there are predicted labels but no scores";
    } else if (probability) {
      return "the scores are not all between 0 and 1";
    }
    boolean oneClass = confusion.actual(confusion.commonest()) == confusion.rows();
    return metric == Metric.PRECISION || (metric == Metric.MCC && !oneClass)
        ? "every row gets the same prediction"
        : "the rows are all of one class";
  }

  /** Warns where a table would seem to compare like with like. */
  static void noteDifferences(List<Assessment> assessments, Notes notes) {
    if (differ(assessments, each -> each.outcome().classes())) {
      notes.warn("the models predict different classes, so their figures are not comparable");
    } else if (differ(assessments, each -> each.outcome().positiveIndex())) {
      notes.warn("the models have different positive classes; name one with --positive");
    } else if (differ(assessments, each -> each.outcome().target())) {
      notes.note("the models have different targets");
    } else if (differ(assessments, each -> each.rows().count())) {
      notes.warn("the models were judged on different numbers of rows");
    }
  }

  private static <T> boolean differ(List<Assessment> assessments, Function<Assessment, T> by) {
    return assessments.stream().map(by).distinct().count() > 1;
  }
}
