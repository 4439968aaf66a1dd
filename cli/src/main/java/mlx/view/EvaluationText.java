package mlx.view;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import mlx.assess.Evaluation;
import mlx.core.Caller;
import mlx.core.Grid;
import mlx.metric.Band;
import mlx.metric.Confusion;
import mlx.metric.Estimate;
import mlx.metric.Metric;
import mlx.metric.MetricSettings;
import mlx.metric.Metrics;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;

/** An evaluation for people: every metric of one model, or the main ones of several. */
public final class EvaluationText {
  private EvaluationText() {}

  public static String render(Evaluation evaluation, Caller caller) {
    List<Grid> tables = new ArrayList<>();
    Evaluation.Entry first = evaluation.entries().get(0);
    Confusion confusion = first.metrics().confusion();
    tables.add(evaluation.isSingle() ? metrics(first.metrics()) : comparison(evaluation));
    if (evaluation.isSingle() && confusion != null) {
      tables.add(confusion(confusion.spelt(first.metrics().outcome())));
    }
    if (evaluation.isSingle() && !first.metrics().classes().isEmpty()) {
      tables.add(EvaluationTables.byClass(first.metrics()));
    }
    if (!first.bands().isEmpty()) {
      tables.add(bands(evaluation));
    }
    if (first.worst() != null) {
      tables.addAll(worst(evaluation));
    }
    return heading(evaluation)
        + tables.stream()
            .map(table -> "\n" + TextTable.render(table, caller))
            .collect(Collectors.joining());
  }

  /** One line for each distinct outcome, so that the positive class is always stated. */
  private static String heading(Evaluation evaluation) {
    Map<String, Set<String>> models = new LinkedHashMap<>();
    for (Evaluation.Entry entry : evaluation.entries()) {
      String rows = evaluation.isSingle() ? rows(entry.metrics()) + ", " : "";
      models
          .computeIfAbsent(
              rows + describe(entry.metrics().outcome()) + describe(entry.metrics().settings()),
              key -> new LinkedHashSet<>())
          .add(entry.model());
    }
    StringBuilder lines = new StringBuilder();
    models.forEach(
        (outcome, names) ->
            lines.append(Words.printable(Words.list(names) + ": " + outcome)).append('\n'));
    return lines.toString();
  }

  private static String rows(Metrics metrics) {
    Double weight = metrics.weight();
    return Words.count(metrics.rows(), "row")
        + (weight == null
            ? ""
            : " that weigh "
                + Rounding.of(List.of(Estimate.count(weight))).format(Estimate.count(weight)));
  }

  private static String describe(MetricSettings settings) {
    return (settings.quantile() == null ? "" : ", quantile " + settings.quantile())
        + (settings.power() == null ? "" : ", power " + settings.power());
  }

  private static String describe(Outcome outcome) {
    String target = "target " + outcome.target();
    if (outcome.twoClasses()) {
      return target
          + ", positive class "
          + outcome.speltPositive()
          + ", threshold "
          + outcome.threshold();
    }
    return target
        + ", "
        + (outcome.task() == Task.REGRESS
            ? "regression"
            : Words.count(outcome.classes().size(), "class"));
  }

  private static Grid metrics(Metrics metrics) {
    Grid.Builder grid = Grid.of("metric", "value", "95% low", "95% high", "baseline");
    for (Metric metric : metrics.relevant()) {
      Estimate estimate = metrics.estimate(metric);
      grid.row(
          metric.toString(),
          shown(estimate.value()),
          shown(estimate.low()),
          shown(estimate.high()),
          shown(metrics.baseline(metric)));
    }
    return grid.build();
  }

  /** A table for each model, since their inputs may have different columns. */
  private static List<Grid> worst(Evaluation evaluation) {
    Map<String, Grid.Builder> grids = new LinkedHashMap<>();
    for (Evaluation.Entry entry : evaluation.entries()) {
      Grid worst = Objects.requireNonNull(entry.worst());
      Grid.Builder grid =
          grids.computeIfAbsent(
              entry.model(),
              model ->
                  Grid.of(
                      Stream.concat(nameColumns(evaluation).stream(), worst.columns().stream())
                          .toList()));
      worst
          .rows()
          .forEach(
              row ->
                  grid.row(
                      Stream.concat(names(evaluation, entry).stream(), row.stream()).toArray()));
    }
    return grids.values().stream().map(Grid.Builder::build).toList();
  }

  private static Grid confusion(Confusion confusion) {
    List<String> columns = new ArrayList<>(List.of("actual \\ predicted"));
    columns.addAll(confusion.classes());
    Grid.Builder grid = Grid.of(columns);
    List<String> actual = confusion.actualLabels();
    for (int i = 0; i < actual.size(); i++) {
      List<Object> cells = new ArrayList<>(List.of(actual.get(i)));
      for (int j = 0; j < confusion.classes().size(); j++) {
        cells.add(Estimate.count(confusion.count(i, j)));
      }
      grid.row(cells.toArray());
    }
    return grid.build();
  }

  private static Grid comparison(Evaluation evaluation) {
    List<Metrics> all = evaluation.entries().stream().map(Evaluation.Entry::metrics).toList();
    List<Metric> leading =
        all.stream().flatMap(each -> each.headline().stream()).distinct().toList();
    boolean oneBaseline =
        evaluation.by() == null && all.stream().map(Metrics::baselines).distinct().count() == 1;
    Metric guessed = leading.contains(Metric.ACCURACY) ? Metric.ACCURACY : Metric.RMSE;
    List<String> columns = nameColumns(evaluation);
    columns.add("rows");
    leading.forEach(metric -> columns.add(metric.toString()));
    columns.addAll(columns.size() - leading.size() + 1, List.of("95% low", "95% high"));
    if (!oneBaseline) {
      columns.add("baseline_" + guessed);
    }
    Grid.Builder grid = Grid.of(columns);
    for (Evaluation.Entry entry : evaluation.entries()) {
      Metrics metrics = entry.metrics();
      List<@Nullable Object> cells = names(evaluation, entry);
      cells.add(metrics.rows());
      cells.addAll(values(leading, metrics::estimate));
      if (!oneBaseline) {
        cells.add(shown(metrics.baseline(guessed)));
      }
      grid.row(cells.toArray());
    }
    if (oneBaseline) {
      List<@Nullable Object> cells = new ArrayList<>(List.of("(baseline)", all.get(0).rows()));
      cells.addAll(
          values(
              leading,
              metric -> new Estimate(all.get(0).baseline(metric), Double.NaN, Double.NaN)));
      grid.row(cells.toArray());
    }
    return grid.build();
  }

  /** Each metric's value, with the interval of the first. */
  private static List<@Nullable Object> values(
      List<Metric> leading, Function<Metric, Estimate> estimates) {
    List<@Nullable Object> cells = new ArrayList<>();
    leading.forEach(metric -> cells.add(shown(estimates.apply(metric).value())));
    Estimate first = estimates.apply(leading.get(0));
    cells.add(1, shown(first.low()));
    cells.add(2, shown(first.high()));
    return cells;
  }

  private static Grid bands(Evaluation evaluation) {
    boolean regression = evaluation.entries().get(0).metrics().outcome().task() == Task.REGRESS;
    List<String> columns = nameColumns(evaluation);
    columns.addAll(List.of("bin", "rows", "min_score", "max_score", "mean_score"));
    columns.addAll(regression ? List.of("mean_actual") : List.of("rate", "95% low", "95% high"));
    Grid.Builder grid = Grid.of(columns);
    for (Evaluation.Entry entry : evaluation.entries()) {
      for (Band band : entry.bands()) {
        List<@Nullable Object> cells = names(evaluation, entry);
        cells.addAll(List.of(band.bin(), Estimate.count(band.rows())));
        Estimate rate = band.rate();
        DoubleStream.of(
                band.minScore(),
                band.maxScore(),
                band.meanScore(),
                rate.value(),
                rate.low(),
                rate.high())
            .forEach(value -> cells.add(shown(value)));
        grid.row(cells.subList(0, columns.size()).toArray());
      }
    }
    return grid.build();
  }

  private static List<String> nameColumns(Evaluation evaluation) {
    List<String> columns = new ArrayList<>();
    if (showsModel(evaluation)) {
      columns.add("model");
    }
    columns.addAll(evaluation.groupings());
    return columns;
  }

  private static List<@Nullable Object> names(Evaluation evaluation, Evaluation.Entry entry) {
    List<@Nullable Object> cells = new ArrayList<>();
    if (showsModel(evaluation)) {
      cells.add(entry.model());
    }
    if (evaluation.by() != null) {
      entry.metrics().group().parts().forEach(part -> cells.add(part.label()));
    }
    return cells;
  }

  private static boolean showsModel(Evaluation evaluation) {
    return evaluation.by() == null ? !evaluation.isSingle() : evaluation.hasSeveralModels();
  }

  private static @Nullable Double shown(double value) {
    return Estimate.orNull(value);
  }
}
