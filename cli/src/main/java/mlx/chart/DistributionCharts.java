package mlx.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import mlx.chart.Cube.Layer;
import mlx.chart.Cube.Slice;
import mlx.chart.Plot.Axis;
import mlx.chart.Plot.Box;
import mlx.chart.Plot.Mark;
import mlx.chart.Plot.Trace;
import mlx.chart.PlotSpec.Stat;
import mlx.runtime.column.Field;
import mlx.stats.Frequencies;
import org.jspecify.annotations.Nullable;

/** Histograms, densities and boxes: how the values of a column are spread. */
final class DistributionCharts {
  private static final int DENSITY_POINTS = 512;
  private static final int MAX_OUTLIERS = 200;
  private static final int MAX_VALUES_HELD = 1_000_000;

  private final ChartSource source;
  private final PlotSpec spec;

  DistributionCharts(ChartSource source, PlotSpec spec) {
    this.source = source;
    this.spec = spec;
  }

  private List<Field> columns() {
    if (!spec.x().isEmpty() && !spec.y().isEmpty()) {
      throw spec.misuse(
          "takes its columns from -x or -y, not both", "To compare groups, use --by COL.");
    }
    return spec.x().isEmpty() ? spec.y() : spec.x();
  }

  Chart histogram() {
    List<Field> columns = columns();
    columns.forEach(Coordinates::requirePositions);
    GroupLevels groupLevels = new GroupLevels(source, spec, List.of(), columns);
    List<Bins> bins = columns.stream().map(field -> bins(groupLevels, field)).toList();
    List<Layer> layers = new ArrayList<>();
    for (Field field : columns) {
      Groups marks = Groups.ofBins(field, bins.get(layers.size()), false);
      layers.add(Layer.counting(field.name(), marks));
    }
    Groups facets = groupLevels.facets(spec);
    Groups series = groupLevels.series(spec);
    Aggregation measure = new Aggregation(source, facets, series, layers, Stat.COUNT);
    List<String> names = measure.columns();
    Arrangement arrangement = new Arrangement(names, facets, series, true);
    return arrangement.chart(
        source,
        arrangement.titles(
            "Distribution of " + Arrangement.subject(names), Arrangement.axis(names), "rows"),
        (name, at) ->
            new Plot.Series(name, measure.at(at, Groups.upTo(bins.get(at.layer()).count()))),
        (layer, parts) -> new Plot.Histogram(bins.get(layer), parts));
  }

  /** As many as were asked for, or about as many as Rice's rule gives. */
  private Bins bins(GroupLevels groupLevels, Field field) {
    if (!groupLevels.isContinuous(field)) {
      return new Bins(Unit.NUMBER, new double[] {0, 1, 2});
    }
    Distribution values = groupLevels.distribution(field);
    Range range = values.count() == 0 ? Range.of(0) : values.range();
    Unit unit = Coordinates.unit(field);
    Integer asked = spec.options().bins();
    int usual = (int) Math.max(10, Math.min(80, 3 * Math.cbrt((double) values.count())));
    return asked == null
        ? Bins.round(usual, range, unit, values.whole())
        : Bins.exactly(asked, range, unit);
  }

  Chart density() {
    List<Field> columns = columns();
    List<String> names = CategoryCharts.names(columns);
    GroupLevels groupLevels = new GroupLevels(source, spec, List.of(), List.of());
    Groups facets = groupLevels.facets(spec);
    Groups series = groupLevels.series(spec);
    Arrangement arrangement = new Arrangement(names, facets, series, spec.options().panels());
    Cube<Distribution> cube = distributions(columns, facets, series, Groups.whole());
    return arrangement.chart(
        source,
        arrangement.titles(
            "Density of " + Arrangement.subject(names), Arrangement.axis(names), "density"),
        (name, at) -> density(name, cube.at(at, 0)),
        (layer, parts) -> new Plot.Traces(Axis.NUMBERS, Axis.FROM_ZERO, parts));
  }

  private Cube<Distribution> distributions(
      List<Field> columns, Groups facets, Groups series, Groups marks) {
    long cells = Math.max(1, (long) columns.size() * facets.size() * series.size() * marks.size());
    int capacity = (int) Math.max(256, Math.min(Distribution.CAPACITY, MAX_VALUES_HELD / cells));
    return new Cube<>(
        source,
        facets,
        series,
        Layer.of(columns, marks, Stat.MEAN),
        () -> new Distribution(capacity));
  }

  /** A Gaussian kernel with Silverman's bandwidth, as R's {@code density} has by default. */
  static Trace density(String name, Distribution values) {
    if (values.count() == 0) {
      return new Trace(name, Mark.AREA, new double[0], new double[0]);
    }
    Frequencies frequencies = values.frequencies();
    double deviation = values.standardDeviation();
    double quartiles = (frequencies.quantile(0.75) - frequencies.quantile(0.25)) / 1.34;
    double spread = quartiles > 0 ? Math.min(deviation, quartiles) : deviation;
    Range range = values.range();
    double silverman =
        0.9
            * (spread > 0 ? spread : range.opened().span())
            * Math.pow((double) values.count(), -0.2);
    // A kernel narrower than the grid would fall between its points.
    double bandwidth = Math.max(silverman, range.span() / DENSITY_POINTS);
    double from = range.min() - 3 * bandwidth;
    double step = (range.span() + 6 * bandwidth) / (DENSITY_POINTS - 1);
    double[] x = IntStream.range(0, DENSITY_POINTS).mapToDouble(i -> from + i * step).toArray();
    double[] y = new double[DENSITY_POINTS];
    double unit = 1 / ((double) values.count() * bandwidth * Math.sqrt(2 * Math.PI));
    for (int v = 0; v < frequencies.values().length; v++) {
      double value = frequencies.values()[v];
      int first = (int) Math.max(0, (value - 6 * bandwidth - from) / step);
      for (int i = first; i < DENSITY_POINTS && x[i] < value + 6 * bandwidth; i++) {
        double z = (x[i] - value) / bandwidth;
        y[i] += (double) frequencies.counts()[v] * unit * Math.exp(-z * z / 2);
      }
    }
    return new Trace(name, Mark.AREA, x, y);
  }

  Chart box() {
    boolean grouped = !spec.x().isEmpty() && !spec.measures().isEmpty();
    List<Field> columns = spec.measures().isEmpty() ? spec.x() : spec.measures();
    List<String> names = CategoryCharts.names(columns);
    Field category = grouped ? spec.onlyX() : columns.size() == 1 ? spec.by() : null;
    GroupLevels groupLevels =
        new GroupLevels(source, spec, List.of(), grouped ? spec.x() : List.of());
    Groups facets = groupLevels.facets(spec);
    Groups series = grouped || category == null ? groupLevels.series(spec) : Groups.whole();
    Groups marks = groupLevels.groups(category, CategoryCharts.MAX_CATEGORIES);
    Cube<Distribution> cube = distributions(columns, facets, series, marks);
    if (!cube.cells().stream().allMatch(Distribution::exact)) {
      source.note("quartiles are of rounded values");
    }
    // With nothing else to put on the axis, each column is a category.
    boolean byColumn = category == null && !spec.options().panels();
    Arrangement arrangement =
        new Arrangement(byColumn ? List.of("") : names, facets, series, spec.options().panels());
    String subject = Arrangement.subject(names) + (marks.divides() ? " by " + marks.title() : "");
    return arrangement.chart(
        source,
        arrangement.titles("Distribution of " + subject, marks.title(), Arrangement.axis(names)),
        (name, at) -> {
          List<@Nullable Box> boxes = new ArrayList<>();
          for (int i = 0; i < (byColumn ? names.size() : marks.size()); i++) {
            boxes.add(
                box(byColumn ? cube.at(new Slice(i, at.facet(), at.group()), 0) : cube.at(at, i)));
          }
          return new Plot.BoxSeries(name, boxes);
        },
        (layer, parts) -> new Plot.Boxes(byColumn ? names : marks.names(), parts));
  }

  private static @Nullable Box box(Distribution values) {
    if (values.count() == 0) {
      return null;
    }
    Frequencies frequencies = values.frequencies();
    double q1 = frequencies.quantile(0.25);
    double q3 = frequencies.quantile(0.75);
    double reach = 1.5 * (q3 - q1);
    Range whiskers =
        Range.of(q1, q3)
            .with(
                Arrays.stream(frequencies.values())
                    .filter(value -> value >= q1 - reach && value <= q3 + reach)
                    .toArray());
    double[] outliers =
        Arrays.stream(frequencies.values())
            .filter(value -> value < whiskers.min() || value > whiskers.max())
            .toArray();
    return new Box(
        whiskers.min(),
        q1,
        frequencies.quantile(0.5),
        q3,
        whiskers.max(),
        apart(outliers, values.range().span() / MAX_OUTLIERS));
  }

  /** Of rising values, the last and those that would not hide behind the one before. */
  private static double[] apart(double[] values, double gap) {
    int kept = 0;
    for (int i = 0; i < values.length; i++) {
      if (kept == 0 || i == values.length - 1 || values[i] - values[kept - 1] >= gap) {
        values[kept++] = values[i];
      }
    }
    return Arrays.copyOf(values, kept);
  }
}
