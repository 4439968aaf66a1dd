package mlx.report;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import mlx.assess.Assessment;
import mlx.chart.Chart;
import mlx.chart.Chart.Panel;
import mlx.chart.Plot;
import mlx.chart.Plot.Axis;
import mlx.chart.Plot.Mark;
import mlx.chart.Plot.Trace;
import mlx.chart.Range;
import mlx.engine.Partitions;
import mlx.metric.ScoreBlock;
import mlx.runtime.common.Seeds;
import mlx.runtime.common.Words;

/** Scatter plots of the estimates of regression models, with a panel for each. */
final class ErrorCharts {
  private static final int POINTS = 2000;

  private static final int INTERVALS = 40;

  /** The ends of the interval are NaN if there is none. */
  private record Estimated(double actual, double estimate, double low, double high)
      implements Serializable {}

  /** Keeps the distinct pairs with the least hashes, so that partitioning changes nothing. */
  private static final class Sampler
      implements Partitions.RemoteFunction<ScoreBlock, NavigableMap<Long, Estimated>> {
    @Override
    public NavigableMap<Long, Estimated> apply(ScoreBlock batch) {
      NavigableMap<Long, Estimated> kept = new TreeMap<>();
      double[] bounds = batch.bounds();
      for (int i = 0; i < batch.size(); i++) {
        Estimated pair =
            new Estimated(
                batch.actual()[i],
                batch.scores()[i],
                bounds == null ? Double.NaN : bounds[2 * i],
                bounds == null ? Double.NaN : bounds[2 * i + 1]);
        long hash =
            Seeds.hash(
                Double.doubleToLongBits(pair.actual()), Double.doubleToLongBits(pair.estimate()));
        keep(kept, hash, pair);
      }
      return kept;
    }

    static void keep(NavigableMap<Long, Estimated> kept, long hash, Estimated pair) {
      if (kept.size() < POINTS || hash < kept.lastKey()) {
        kept.put(hash, pair);
        if (kept.size() > POINTS) {
          kept.pollLastEntry();
        }
      }
    }
  }

  private final List<Assessment> assessments;
  private final List<Collection<Estimated>> samples = new ArrayList<>();
  private final String target;

  ErrorCharts(List<Assessment> assessments) {
    this.assessments = assessments;
    target = assessments.get(0).outcome().target();
    for (Assessment assessment : assessments) {
      NavigableMap<Long, Estimated> kept = new TreeMap<>();
      for (NavigableMap<Long, Estimated> part : assessment.rows().map(new Sampler())) {
        part.forEach((hash, pair) -> Sampler.keep(kept, hash, pair));
      }
      samples.add(kept.values());
    }
  }

  Chart predictedAgainstActual() {
    Chart.Titles titles =
        new Chart.Titles(
            "Predicted against actual " + target, "actual " + target, "predicted " + target, "");
    return chart(titles, Estimated::actual, Estimated::estimate, 1);
  }

  Chart residuals() {
    Chart.Titles titles =
        new Chart.Titles("Residuals of " + target, "predicted " + target, "actual − predicted", "");
    return chart(titles, Estimated::estimate, pair -> pair.actual() - pair.estimate(), 0);
  }

  /**
   * For each model that has intervals, those of a few rows, with the values that they should hold.
   */
  List<Chart> intervals() {
    List<Chart> charts = new ArrayList<>();
    for (int m = 0; m < samples.size(); m++) {
      List<Estimated> rows =
          samples.get(m).stream()
              .filter(row -> Double.isFinite(row.high() - row.low()))
              .limit(INTERVALS)
              .sorted(Comparator.comparingDouble(Estimated::estimate))
              .toList();
      if (!rows.isEmpty()) {
        charts.add(intervals(assessments.get(m).name(), rows));
      }
    }
    return charts;
  }

  private Chart intervals(String model, List<Estimated> rows) {
    double[] places = IntStream.rangeClosed(1, rows.size()).asDoubleStream().toArray();
    List<Trace> traces = new ArrayList<>();
    for (int i = 0; i < places.length; i++) {
      double[] ends = {rows.get(i).low(), rows.get(i).high()};
      traces.add(new Trace("interval", Mark.LINE, new double[] {places[i], places[i]}, ends));
    }
    traces.add(
        new Trace(
            "actual", Mark.POINTS, places, rows.stream().mapToDouble(Estimated::actual).toArray()));
    return Chart.of(
        new Chart.Titles("Intervals of " + model, "row, from the lowest prediction", target, ""),
        new Plot.Traces(Axis.NUMBERS, Axis.NUMBERS, traces),
        List.of(Words.count(rows.size(), "row") + " at random"));
  }

  /** A perfect model's points would lie on the line through zero with this slope. */
  private Chart chart(
      Chart.Titles titles,
      ToDoubleFunction<Estimated> x,
      ToDoubleFunction<Estimated> y,
      double slope) {
    List<Panel> panels = new ArrayList<>();
    for (Collection<Estimated> sample : samples) {
      double[] across = sample.stream().mapToDouble(x).toArray();
      Range range = Range.of(across);
      List<Trace> traces =
          List.of(
              new Trace("", Mark.POINTS, across, sample.stream().mapToDouble(y).toArray()),
              new Trace(
                  "perfect",
                  Mark.GUIDE,
                  new double[] {range.min(), range.max()},
                  new double[] {slope * range.min(), slope * range.max()}));
      String model = assessments.get(panels.size()).name();
      panels.add(new Panel(model, new Plot.Traces(Axis.NUMBERS, Axis.NUMBERS, traces)));
    }
    long rows = assessments.stream().mapToLong(each -> each.rows().count()).max().orElse(0);
    boolean sampled = rows > POINTS && samples.stream().anyMatch(some -> some.size() == POINTS);
    String note = String.format(Locale.ROOT, "a random sample of %,d of %,d rows", POINTS, rows);
    return new Chart(titles, panels, true, sampled ? List.of(note) : List.of());
  }
}
