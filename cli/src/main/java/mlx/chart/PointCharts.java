package mlx.chart;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import mlx.chart.Cube.Layer;
import mlx.chart.Cube.Slice;
import mlx.chart.Plot.Axis;
import mlx.chart.Plot.Mark;
import mlx.chart.Plot.Trace;
import mlx.chart.PlotSpec.Stat;
import mlx.chart.PointSample.SampledPoint;
import mlx.runtime.column.Field;

/** Lines and scatter plots: one column against another. */
final class PointCharts {
  private static final int LINE_BINS = 1000;
  private static final int MAX_MARKED_POINTS = 40;

  private final ChartSource source;
  private final PlotSpec spec;

  PointCharts(ChartSource source, PlotSpec spec) {
    this.source = source;
    this.spec = spec;
  }

  Chart line() {
    Field across = spec.onlyX();
    Stat stat = spec.statOf(spec.measures(), Stat.MEAN);
    GroupLevels groupLevels = new GroupLevels(source, spec, List.of(), List.of(across));
    Groups facets = groupLevels.facets(spec);
    Groups series = groupLevels.series(spec);
    boolean continuous = groupLevels.isContinuous(across);
    Groups marks =
        continuous
            ? steps(groupLevels.distribution(across), across)
            : groupLevels.groups(across, CategoryCharts.MAX_CATEGORIES);
    Aggregation measure =
        new Aggregation(source, facets, series, Layer.of(spec.measures(), marks, stat), stat);
    List<Integer> order = marks.order(measure.summarised());
    double[] x =
        continuous
            ? marks.positions()
            : Groups.upTo(order.size()).stream().mapToDouble(i -> i).toArray();
    Axis axis =
        new Axis(
            Coordinates.unit(across), continuous ? List.of() : marks.names(order), Range.EMPTY);
    Arrangement arrangement =
        new Arrangement(measure.columns(), facets, series, spec.options().panels());
    return arrangement.chart(
        source,
        arrangement.titles(
            measure.subject() + " by " + across.name(), across.name(), measure.axis()),
        (name, at) -> line(name, x, measure.at(at, order)),
        (layer, parts) ->
            new Plot.Traces(axis, stat == Stat.COUNT ? Axis.FROM_ZERO : Axis.NUMBERS, parts));
  }

  /** A point for each value of x, or for each bin where they are more than can be seen. */
  private Groups steps(Distribution values, Field across) {

    Unit unit = Coordinates.unit(across);
    Integer asked = spec.options().bins();
    if (values.count() == 0 || (values.exact() && asked == null)) {
      return Groups.ofValues(across, values.frequencies().values(), false);
    }
    Bins bins =
        asked == null && values.whole()
            ? Bins.round(LINE_BINS, values.range(), unit, true)
            : Bins.exactly(asked == null ? LINE_BINS : asked, values.range(), unit);
    source.note(across.name() + " is cut into " + bins.count() + " equal bins");
    return Groups.ofBins(across, bins, false);
  }

  private static Trace line(String name, double[] x, double[] y) {
    int[] present =
        Groups.upTo(y.length).stream().mapToInt(i -> i).filter(i -> !Double.isNaN(y[i])).toArray();
    return new Trace(
        name,
        present.length <= MAX_MARKED_POINTS ? Mark.LINE_AND_POINTS : Mark.LINE,
        Arrays.stream(present).mapToDouble(i -> x[i]).toArray(),
        Arrays.stream(present).mapToDouble(i -> y[i]).toArray());
  }

  Chart scatter() {
    Field across = spec.onlyX();
    List<String> names = CategoryCharts.names(spec.y());
    Field label = Objects.requireNonNullElse(spec.label(), Groups.ANY);
    Coordinates.requireNames(label);
    List<Field> coordinates = Stream.concat(Stream.of(across), spec.y().stream()).toList();
    coordinates.forEach(Coordinates::requirePositions);
    GroupLevels groupLevels = new GroupLevels(source, spec, List.of(), List.of());
    Groups facets = groupLevels.facets(spec);
    Groups series = groupLevels.series(spec);
    Arrangement arrangement = new Arrangement(names, facets, series, spec.options().panels());
    PointSample sample = PointSample.of(source, facets, series, label, coordinates, spec.options());
    source.account(sample.drawable(), sample.missing(), names.size());
    List<SampledPoint> points = sample.points();
    if (points.size() < sample.drawable()) {
      source.note(
          String.format(
              Locale.ROOT,
              "a random sample of %,d of %,d points",
              points.size(),
              sample.drawable()));
    }
    Map<Slice, List<SampledPoint>> slices =
        points.stream().collect(Collectors.groupingBy(SampledPoint::slice));
    return arrangement.chart(
        source,
        arrangement.titles(
            Arrangement.subject(names) + " against " + across.name(),
            across.name(),
            Arrangement.axis(names)),
        (name, at) -> points(name, slices.getOrDefault(at, List.of())),
        (layer, parts) ->
            new Plot.Traces(
                Axis.of(Coordinates.unit(across)),
                Axis.of(Coordinates.unit(spec.y().get(layer))),
                parts));
  }

  private Trace points(String name, List<SampledPoint> points) {
    return new Trace(
        name,
        Mark.POINTS,
        points.stream().mapToDouble(SampledPoint::x).toArray(),
        points.stream().mapToDouble(SampledPoint::y).toArray(),
        spec.label() == null ? List.of() : points.stream().map(SampledPoint::label).toList());
  }
}
