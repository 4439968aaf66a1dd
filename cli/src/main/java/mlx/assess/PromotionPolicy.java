package mlx.assess;

import java.util.List;
import java.util.Locale;
import mlx.metric.Comparison;
import mlx.metric.Estimate;
import mlx.metric.Metric;
import mlx.metric.Metrics;
import mlx.metric.ScoredRows;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * The rule by which a candidate may replace the model in use.
 *
 * @param metric null for the task's usual one
 * @param tolerance how much worse the candidate may be, in the metric's own units
 * @param strict whether the whole paired interval must be within the tolerance
 */
public record PromotionPolicy(
    @Nullable Metric metric, double tolerance, boolean strict, List<Requirement> requirements) {
  /** The same model can differ from itself in the last bits, as when its members are reordered. */
  private static final double ROUNDING = 1e-12;

  /** Scores both models on the same rows; with no current one, only the requirements count. */
  PromotionVerdict judge(ModelScorer scorer, Model candidate, @Nullable Model current) {
    Outcome outcome = candidate.outcome();
    Metric by = (metric == null ? Metric.defaultFor(outcome) : metric).requireFor(outcome);
    if (current != null
        && !describe(current.outcome().withSpelling(outcome.spelling()))
            .equals(describe(outcome))) {
      return PromotionVerdict.refused(
          "the candidate predicts "
              + describe(outcome)
              + ", and the current model "
              + describe(current.outcome()));
    }
    ScoredRows ours = scorer.read(candidate, null, Comparison::inFolds);
    Metrics metrics = ours.pooledMetrics();
    Comparison comparison =
        new Comparison(
            by, ours.count(), metrics.estimate(by).value(), Double.NaN, Estimate.UNDEFINED);
    if (ours.skipped().noScore() > 0) {
      return PromotionVerdict.refused(
          "the candidate gives no score for " + Words.count(ours.skipped().noScore(), "row"));
    }
    if (current != null) {
      Model aligned =
          outcome.twoClasses() ? current.with(turned(current.outcome(), outcome)) : current;
      ScoredRows theirs = scorer.read(aligned, null, Comparison::inFolds);
      if (!ours.hasSameTruthAs(theirs)) {
        return PromotionVerdict.refused(
            "the two models' recipes give different values of the target '"
                + outcome.target()
                + "' on these rows");
      }
      comparison = Comparison.of(by, ours, theirs);
    }
    List<String> unmet =
        requirements.stream().flatMap(each -> each.failure(metrics).stream()).toList();
    if (!unmet.isEmpty()) {
      return new PromotionVerdict(false, String.join(", ", unmet), comparison);
    }
    return current == null
        ? new PromotionVerdict(true, "there was no model in use", comparison)
        : decide(comparison);
  }

  private static String describe(Outcome outcome) {
    return "the target '"
        + outcome.target()
        + (outcome.task() == Task.REGRESS
            ? "' as a number"
            : "' with classes " + outcome.classes().stream().map(outcome::spell).toList());
  }

  /** The rarer class is the positive one by default, and may differ between two trainings. */
  private static Outcome turned(Outcome current, Outcome candidate) {
    return new Judging(null, List.of(), null, candidate.positive(), null, null, false)
        .adjust(current);
  }

  private PromotionVerdict decide(Comparison comparison) {
    Estimate gain = comparison.improvement();
    if (!gain.isDefined()) {
      return new PromotionVerdict(
          false, comparison.metric() + " is undefined on these rows", comparison);
    }
    double allowed = tolerance + ROUNDING * Math.abs(comparison.current());
    boolean within = gain.value() >= -allowed;
    boolean passed = within && (!strict || gain.low() >= -allowed);
    String relation =
        gain.value() == 0 ? "equal to" : gain.value() > 0 ? "better than" : "worse than";
    String noise =
        gain.value() != 0 && !(gain.low() > 0 || gain.high() < 0)
            ? ", though chance could explain it"
            : "";
    String limit =
        tolerance > 0 && gain.value() < 0
            ? (within ? "; within" : "; beyond") + " the tolerance of " + tolerance
            : "";
    String reason =
        String.format(
            Locale.ROOT,
            "the candidate's %s of %.6g is %s the current model's %.6g%s%s%s",
            comparison.metric(),
            comparison.candidate(),
            relation,
            comparison.current(),
            noise,
            limit,
            within && !passed ? "; --strict needs the whole interval within the tolerance" : "");
    return new PromotionVerdict(passed, reason, comparison);
  }
}
