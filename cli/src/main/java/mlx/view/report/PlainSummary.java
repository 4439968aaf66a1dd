package mlx.view.report;

import static mlx.view.report.Html.tag;
import static mlx.view.report.Plain.count;
import static mlx.view.report.Plain.number;
import static mlx.view.report.Plain.percent;
import static mlx.view.report.Plain.rows;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import mlx.assess.Assessment;
import mlx.assess.Measuring;
import mlx.metric.ClassMetrics;
import mlx.metric.Confusion;
import mlx.metric.Estimate;
import mlx.metric.Metric;
import mlx.metric.Metrics;
import mlx.metric.OperatingPoint;
import mlx.metric.ScoredRows;
import mlx.report.Appraisal;
import mlx.report.Contest;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.model.Model;

/** The opening of the page: an appraisal in words that need no training in statistics. */
final class PlainSummary {
  private static final int FEW_CASES = 30;

  /** Below this, an interval is itself unsure, and shrinks to a point if no row is wrong. */
  private static final int TOO_FEW_CASES = 10;

  private final Appraisal appraisal;
  private final Contest contest;
  private final Metrics metrics;
  private final Outcome outcome;
  private final String target;
  private final double rowCount;

  PlainSummary(Appraisal appraisal) {
    this.appraisal = appraisal;
    contest = appraisal.contest();
    metrics = appraisal.metrics();
    outcome = appraisal.outcome();
    target = Plain.target(outcome);
    rowCount = (double) metrics.rows();
  }

  Html html() {
    Confusion confusion = metrics.confusion();
    List<Html> answers = new ArrayList<>();
    answers.add(
        answer(
            "What is predicted",
            subject()
                + (evidence() < FEW_CASES
                    ? " With so few cases, every figure here is rough."
                    : "")));
    answers.add(answer("How good it is", confusion == null ? errors() : hits()));
    if (contest.ranked().size() > 1) {
      answers.add(answer("Against the other models", rivals()));
    }
    answers.add(answer("What drives it", InfluenceList.of(appraisal)));
    metrics
        .point()
        .ifPresent(point -> answers.add(answer("What the threshold means", cases(point))));
    if (confusion != null && !outcome.twoClasses()) {
      answers.add(answer("Where it goes wrong", mistakes(confusion)));
    }
    appraisal
        .intervalWidth()
        .ifPresent(width -> answers.add(answer("How sure it is", intervals(width))));
    return Html.join(
        tag("p class=\"verdict\"", verdict()), tag("div class=\"answers\"", Html.join(answers)));
  }

  private static Html answer(String question, String text) {
    return answer(question, tag("p", text));
  }

  private static Html answer(String question, Html content) {
    return tag("div", Html.join(tag("h3", question), content));
  }

  /** It is "clearly" so only if the baseline lies outside the metric's 95% interval. */
  private String verdict() {
    Metric metric = contest.metric();
    Estimate estimate = metrics.estimate(metric);
    double baseline = metrics.baseline(metric);
    Confusion confusion = metrics.confusion();
    if (evidence() < TOO_FEW_CASES
        || !Double.isFinite(estimate.low())
        || (confusion != null && !confusion.hasSeveralClasses())) {
      return "These rows cannot show how well “%s” predicts %s: they are too few, or too much alike."
          .formatted(appraisal.name(), outcome.target());
    }
    boolean above = estimate.low() > baseline;
    String how =
        !above && estimate.high() >= baseline
            ? "neither clearly better nor worse"
            : above == metric.higherIsBetter() ? "clearly better" : "worse";
    String guess =
        metric == Metric.AUC
            ? "chance"
            : confusion == null
                ? "always guessing the average"
                : "always guessing the commonest class";
    return "The model “%s” predicts %s %s than %s."
        .formatted(appraisal.name(), outcome.target(), how, guess);
  }

  private String subject() {
    String judged = "The model was judged on " + rows(rowCount);
    Confusion confusion = metrics.confusion();
    Double quantile = metrics.settings().quantile();
    if (confusion == null) {
      double total =
          appraisal.bands().stream().mapToDouble(band -> band.rows() * band.rate().value()).sum();
      String what =
          quantile == null
              ? "The number " + target
              : "A value that %s should stay at or below in %s of rows"
                  .formatted(target, percent(quantile));
      return "%s. %s, whose average is %s.".formatted(what, judged, number(total / rowCount));
    } else if (outcome.twoClasses()) {
      double cases = confusion.actual(confusion.positive());
      return "Whether a row is a case of %s. %s, and %s of them (%s) were cases."
          .formatted(target, judged, count(cases), percent(cases / rowCount));
    }
    List<String> classes = confusion.spelt(outcome).classes();
    return "Which of %d classes %s is: %s. %s, in which %s is the commonest."
        .formatted(
            classes.size(),
            target,
            Words.list(classes),
            judged,
            Plain.label(outcome, confusion.commonest()));
  }

  /** The rows that the figures rest on, which with two classes are those of the rarer. */
  private double evidence() {
    return metrics
        .point()
        .map(at -> Math.min(at.tp() + at.fn(), at.fp() + at.tn()))
        .orElse(rowCount);
  }

  private String hits() {
    String accuracy =
        "It is right about %s of the rows%s, and always guessing the commonest class is right about %s."
            .formatted(
                percent(value(Metric.ACCURACY)),
                range(Metric.ACCURACY, Plain::percent),
                percent(metrics.baseline(Metric.ACCURACY)));
    return contest.metric() != Metric.AUC
        ? accuracy
        : "Given one case and one other row, it scores the case higher %s of the time%s, where chance gets 50%%. This is the AUC."
            .formatted(percent(value(Metric.AUC)), range(Metric.AUC, Plain::percent));
  }

  private String errors() {
    if (contest.metric() == Metric.PINBALL) {
      String held =
          appraisal.intervalWidth().isPresent()
              ? ""
              : "The actual value was at or below the prediction in %s of the rows. "
                  .formatted(percent(value(Metric.COVERAGE)));
      return held
          + "Its pinball loss, which weighs errors as that aim requires, is %s. The best single guess for all rows gets %s."
              .formatted(number(value(Metric.PINBALL)), number(metrics.baseline(Metric.PINBALL)));
    }
    double r2 = value(Metric.R2);
    return "It is off by %s on average%s, and always guessing the average is off by %s. Half of its errors are within %s."
            .formatted(
                number(value(Metric.MAE)),
                range(Metric.MAE, Plain::number),
                number(metrics.baseline(Metric.MAE)),
                number(value(Metric.MEDIAN_AE)))
        + (r2 > 0
            ? " It accounts for %s of the variation between rows (R²).".formatted(percent(r2))
            : "");
  }

  private double value(Metric metric) {
    return metrics.estimate(metric).value();
  }

  private String range(Metric metric, DoubleFunction<String> format) {
    Estimate estimate = metrics.estimate(metric);
    String low = format.apply(estimate.low());
    String high = format.apply(estimate.high());
    return low.equals(high) ? "" : " (likely %s to %s)".formatted(low, high);
  }

  private String rivals() {
    List<Assessment> ranked = contest.ranked();
    Estimate first = contest.estimate(ranked.get(0));
    Estimate second = contest.estimate(ranked.get(1));
    List<String> standings =
        ranked.stream()
            .map(each -> each.name() + " " + number(contest.estimate(each).value()))
            .toList();
    boolean apart = first.low() > second.high() || first.high() < second.low();
    String metric =
        switch (contest.metric()) {
          case AUC -> "AUC";
          case R2 -> "R²";
          default -> contest.metric().toString();
        };
    return "By %s, the order is: %s. %s This summary, the effects, calibration, groups and worst errors are those of “%s”."
        .formatted(
            metric,
            Words.list(standings),
            apart
                ? "The lead is too large to be luck."
                : "The first two are close enough that other rows might swap them.",
            appraisal.name());
  }

  private String cases(OperatingPoint point) {
    double flagged = point.tp() + point.fp();
    double cases = point.tp() + point.fn();
    String rule =
        contest.leader().rows().scale() == ScoredRows.ScoreScale.LABEL
            ? "The predicted labels flag"
            : "Acting on every score of %s or more flags"
                .formatted(Plain.threshold(point.threshold()));
    String flags =
        flagged == 0
            ? " no row."
            : " %s of the %s. It is right about %s of those (%s), which leaves %s."
                .formatted(
                    count(flagged),
                    rows(rowCount),
                    count(point.tp()),
                    percent(point.tp() / flagged),
                    Words.count(Math.round(point.fp()), "false alarm"));
    String misses =
        cases == 0
            ? ""
            : " Of the %s, it finds %s and misses %s."
                .formatted(
                    Words.count(Math.round(cases), "case"),
                    percent(point.tp() / cases),
                    count(point.fn()));
    return rule + flags + misses + aim();
  }

  /** What calibrate chose the threshold for, if it is still the one in use. */
  private String aim() {
    Model model = appraisal.model();
    if (model == null || model.output() == null || !model.outcome().equals(outcome)) {
      return "";
    }
    List<String> command = model.output().command();
    int best = command.indexOf("--best");
    int where = command.indexOf("--where");
    return best < 0
        ? ""
        : " The threshold was chosen for the best “%s”%s."
            .formatted(
                command.get(best + 1), where < 0 ? "" : " with “" + command.get(where + 1) + "”");
  }

  private String mistakes(Confusion confusion) {
    List<String> classes = confusion.classes();
    String commonest = "It never takes one of its classes for another.";
    double most = 0;
    for (int actual = 0; actual < classes.size(); actual++) {
      for (int predicted = 0; predicted < classes.size(); predicted++) {
        if (actual != predicted && confusion.count(actual, predicted) > most) {
          most = confusion.count(actual, predicted);
          commonest =
              "Its commonest mistake is to take %s for %s, in %s."
                  .formatted(
                      Plain.label(outcome, actual), Plain.label(outcome, predicted), rows(most));
        }
      }
    }
    return commonest
        + metrics.classes().stream()
            .filter(one -> one.recall() < 1)
            .min(Comparator.comparingDouble(ClassMetrics::recall))
            .map(
                one ->
                    " The hardest class is %s: it finds %s of its %s."
                        .formatted(
                            Plain.quoted(outcome.spell(one.label())),
                            percent(one.recall()),
                            rows(one.rows())))
            .orElse("");
  }

  private String intervals(double width) {
    String aim =
        appraisal.model() == null
            ? ""
            : ", which is meant to be right %s of the time"
                .formatted(percent(Measuring.USUAL_LEVEL));
    return "Each prediction comes with an interval%s. The intervals held the actual value in %s of these rows%s, and are %s wide on average."
        .formatted(
            aim,
            percent(value(Metric.COVERAGE)),
            range(Metric.COVERAGE, Plain::percent),
            number(width));
  }
}
