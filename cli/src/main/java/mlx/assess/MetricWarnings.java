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
import mlx.stats.Group;

/** The notes that keep metrics from misleading: what is undefined and why, and unfair contests. */
final class MetricWarnings {
  private MetricWarnings() {}

  static void note(Assessment assessment, boolean grouped, Notes notes) {
    Map<String, List<String>> groupsByWarning = new LinkedHashMap<>();
    for (Metrics metrics : assessment.metrics()) {
      for (String warning : of(metrics, assessment.rows().scale())) {
        groupsByWarning
            .computeIfAbsent(warning, key -> new ArrayList<>())
            .add(inAList(metrics.group()));
      }
    }
    groupsByWarning.forEach(
        (warning, groups) ->
            notes.note(
                assessment.name()
                    + (grouped ? ", for " + Words.list(groups) : "")
                    + ": "
                    + warning));
    if (assessment.rows().hasCounts()) {
      notes.note(
          "the weights are whole numbers, so the intervals take them as counts; if they only say how much rows matter, add --relative-weights");
    }
    Metrics first = assessment.metrics().get(0);
    if (!grouped && first.estimate(Metric.AUC).high() < 0.5) {
      notes.warn(
          assessment.name()
              + ": the scores order the rows worse than chance; are they those of class '"
              + first.outcome().speltPositive()
              + "'?");
    }
  }

  /** A crossed group's label has commas of its own. */
  private static String inAList(Group group) {
    return group.value() instanceof Group.Crossed ? "(" + group.label() + ")" : group.label();
  }

  private static List<String> of(Metrics metrics, ScoredRows.ScoreScale scale) {
    Map<String, List<String>> metricsByReason = new LinkedHashMap<>();
    metrics
        .estimates()
        .forEach(
            (metric, estimate) -> {
              if (!estimate.isDefined() && metric.condition().isEmpty()) {
                metricsByReason
                    .computeIfAbsent(reason(metric, metrics, scale), key -> new ArrayList<>())
                    .add(metric.toString());
              }
            });
    List<String> warnings = new ArrayList<>();
    metricsByReason.forEach(
        (reason, names) ->
            warnings.add(
                String.join(", ", names)
                    + (names.size() == 1 ? " is" : " are")
                    + " undefined, because "
                    + reason));
    Confusion confusion = metrics.confusion();
    if (confusion != null
        && !metrics.outcome().twoClasses()
        && !confusion.neverPredicted().isEmpty()) {
      warnings.add(
          "weighted_precision counts 0 for classes that are never predicted: "
              + Words.list(confusion.neverPredicted()));
    }
    return warnings;
  }

  private static String reason(Metric metric, Metrics metrics, ScoredRows.ScoreScale scale) {
    Confusion confusion = metrics.confusion();
    boolean ordering = metric.basis() == Metric.Basis.ORDER;
    boolean probability = metric.basis() == Metric.Basis.PROBABILITIES;
    if (confusion == null) {
      return metric == Metric.R2
          ? "the actual value never varies"
          : "the errors are too large to add up";
    } else if (scale == ScoredRows.ScoreScale.LABEL && (ordering || probability)) {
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
      notes.warn("the models predict different classes, so their metrics are not comparable");
    } else if (differ(assessments, each -> each.outcome().positiveIndex())) {
      notes.warn("the models have different positive classes; name one with --positive");
    } else if (differ(assessments, each -> each.outcome().target())) {
      notes.note("the models have different targets");
    } else if (differ(assessments, each -> each.rows().settings())) {
      notes.note(
          "each model's pinball and tweedie_deviance follow its own loss; --quantile and --power set one for all");
    } else if (differ(assessments, each -> each.rows().count())) {
      notes.warn("the models were judged on different numbers of rows");
    }
  }

  private static <T> boolean differ(List<Assessment> assessments, Function<Assessment, T> by) {
    return assessments.stream().map(by).distinct().count() > 1;
  }
}
