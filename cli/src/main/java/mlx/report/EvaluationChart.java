package mlx.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import mlx.assess.Assessment;
import mlx.assess.Evaluation;
import mlx.assess.Evaluation.Entry;
import mlx.chart.Chart;
import mlx.chart.Chart.Panel;
import mlx.chart.Chart.Titles;
import mlx.chart.Plot;
import mlx.chart.Plot.Series;
import mlx.metric.Band;
import mlx.metric.Confusion;
import mlx.metric.Estimate;
import mlx.metric.Metric;
import mlx.metric.Metrics;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/** An evaluation as a chart. */
public final class EvaluationChart {
  private static final int MAX_ENTRIES = 200;
  private static final String INTERVALS = "lines are 95% intervals";

  private EvaluationChart() {}

  /** The bands if there are any; else a comparison of models or groups; else one model's errors. */
  public static Chart of(Evaluation evaluation, List<Assessment> assessments) {
    if (evaluation.entries().size() > MAX_ENTRIES) {
      throw MlxException.usage(
          "--plot has room for "
              + MAX_ENTRIES
              + " models or groups, not "
              + evaluation.entries().size(),
          "Use fewer groups, or pipe '--to parquet' into 'mlx plot'.");
    }
    Entry first = evaluation.entries().get(0);
    if (!first.bands().isEmpty()) {
      return bands(evaluation);
    } else if (!evaluation.isSingle()) {
      return comparison(evaluation);
    }
    return first.metrics().confusion() == null
        ? new ErrorCharts(assessments).predictedAgainstActual()
        : confusion(first);
  }

  static Chart confusion(Entry entry) {
    Metrics metrics = entry.metrics();
    Confusion confusion = Objects.requireNonNull(metrics.confusion()).spelt(metrics.outcome());
    List<String> actual = confusion.actualLabels();
    double[][] cells = Arrays.copyOf(confusion.counts(), actual.size());
    String target = metrics.outcome().target();
    String threshold =
        metrics.outcome().twoClasses() ? " at a threshold of " + metrics.outcome().threshold() : "";
    return Chart.of(
        new Titles(
            "Confusion table of " + entry.model() + threshold,
            "predicted " + target,
            "actual " + target,
            "rows"),
        new Plot.Heatmap(confusion.classes(), actual, cells),
        List.of());
  }

  /**
   * A panel for each leading metric, with a bar for each model, or for each model in each group.
   */
  static Chart comparison(Evaluation evaluation) {
    List<Entry> entries = evaluation.entries();
    String by = evaluation.by();
    List<Panel> panels = new ArrayList<>();
    for (Metric metric :
        entries.stream()
            .flatMap(entry -> entry.metrics().headline().stream())
            .distinct()
            .toList()) {
      String title = metric + (metric.higherIsBetter() ? "" : " (lower is better)");
      panels.add(
          new Panel(title, by == null ? models(entries, metric) : groups(evaluation, metric)));
    }
    String subject =
        evaluation.hasSeveralModels() ? "Models compared" : "Metrics of " + entries.get(0).model();
    return new Chart(
        by == null
            ? new Titles(subject, "model", "value", "")
            : new Titles(subject + " by " + by, by, "value", "model"),
        panels,
        false,
        List.of(INTERVALS));
  }

  private static Plot models(List<Entry> entries, Metric metric) {
    List<String> names = new ArrayList<>(entries.stream().map(Entry::model).toList());
    List<Estimate> estimates =
        new ArrayList<>(entries.stream().map(entry -> entry.metrics().estimate(metric)).toList());
    if (entries.stream().map(entry -> entry.metrics().baselines()).distinct().count() == 1) {
      names.add("(baseline)");
      estimates.add(
          new Estimate(entries.get(0).metrics().baseline(metric), Double.NaN, Double.NaN));
    }
    return new Plot.Bars(names, List.of(series("", estimates)));
  }

  private static Plot groups(Evaluation evaluation, Metric metric) {
    Function<Entry, String> group = entry -> entry.metrics().group().label();
    List<String> groups = evaluation.entries().stream().map(group).distinct().toList();
    List<Series> series = new ArrayList<>();
    for (String model : evaluation.entries().stream().map(Entry::model).distinct().toList()) {
      Estimate[] estimates = new Estimate[groups.size()];
      Arrays.fill(estimates, Estimate.UNDEFINED);
      evaluation.entries().stream()
          .filter(entry -> entry.model().equals(model))
          .forEach(e -> estimates[groups.indexOf(group.apply(e))] = e.metrics().estimate(metric));
      series.add(series(evaluation.hasSeveralModels() ? model : "", List.of(estimates)));
    }
    return new Plot.Bars(groups, series);
  }

  private static Chart bands(Evaluation evaluation) {
    List<Panel> panels = new ArrayList<>();
    for (Entry entry : evaluation.entries()) {
      List<String> names = entry.bands().stream().map(band -> "" + band.bin()).toList();
      Series rates = series("", entry.bands().stream().map(Band::rate).toList());
      String group = evaluation.by() == null ? "" : ", " + entry.metrics().group().label();
      panels.add(new Panel(entry.model() + group, new Plot.Bars(names, List.of(rates))));
    }
    Metrics metrics = evaluation.entries().get(0).metrics();
    boolean regression = metrics.outcome().task() == Task.REGRESS;
    int count = evaluation.entries().stream().mapToInt(e -> e.bands().size()).max().orElse(0);
    return new Chart(
        new Titles(
            "Outcome in " + Words.count(count, "band") + " of scores",
            "band, from the lowest scores",
            rate(metrics.outcome()),
            ""),
        panels,
        true,
        regression ? List.of() : List.of(INTERVALS));
  }

  /** What a band's rate is. */
  private static String rate(Outcome outcome) {
    return outcome.twoClasses()
        ? "share with " + outcome.target() + " = " + outcome.speltPositive()
        : outcome.task() == Task.REGRESS ? "mean " + outcome.target() : "share predicted rightly";
  }

  /** What was predicted in each band, beside what happened. */
  static Chart calibration(String model, Outcome outcome, List<Band> bands) {
    return Chart.of(
        new Titles(
            "Predicted and actual, for " + model,
            "band, from the lowest scores",
            rate(outcome),
            ""),
        new Plot.Bars(
            bands.stream().map(band -> "" + band.bin()).toList(),
            List.of(
                new Series("predicted", bands.stream().mapToDouble(Band::meanScore).toArray()),
                series("actual", bands.stream().map(Band::rate).toList()))),
        outcome.task() == Task.REGRESS ? List.of() : List.of(INTERVALS));
  }

  private static Series series(String name, List<Estimate> estimates) {
    return new Series(
        name,
        estimates.stream().mapToDouble(Estimate::value).toArray(),
        estimates.stream().mapToDouble(Estimate::low).toArray(),
        estimates.stream().mapToDouble(Estimate::high).toArray());
  }
}
