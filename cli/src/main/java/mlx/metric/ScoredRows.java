package mlx.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.engine.Engine;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.spark.RowPartitions;
import mlx.stats.Group;
import mlx.table.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Actual values beside scores, read in one pass and kept for every figure and curve: on the driver
 * for ordinary sizes, and otherwise in Spark's cache. Both give the same results.
 */
public final class ScoredRows {
  /** The most scores that the driver holds: 32 MB, or two million rows of two classes. */
  private static final long DRIVER_SCORES = 4_000_000;

  /** What the scores can be trusted to say. */
  public enum Scale {
    PROBABILITY,
    /** Any numbers: estimates, or margins that only order the rows. */
    NUMBER,
    /** Decisions alone. */
    LABEL
  }

  private record Summary(Group group, Mean actual, double least, double most)
      implements Serializable {}

  private final Engine engine;
  private final Outcome outcome;
  private final ScoreShards<ScoreBlock> batches;
  private final SkippedRows census;
  private final Scale scale;
  private final SortedMap<Group, Mean> groups = new TreeMap<>();
  private final Map<Integer, Ranking> rankings = new HashMap<>();
  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;

  private ScoredRows(
      Engine engine, Outcome outcome, ScoreColumns.Form form, ScoreShards<ScoreReader.Part> parts) {
    this.engine = engine;
    this.outcome = outcome;
    this.census =
        parts.map(ScoreReader.Part::census).stream().reduce(SkippedRows.NONE, SkippedRows::plus);
    this.batches =
        parts instanceof ScoreShards.Spread<ScoreReader.Part> spread
            ? new ScoreShards.Spread<>(spread.pieces().flatMap(part -> part.batches().iterator()))
            : new ScoreShards.Held<>(
                parts.map(ScoreReader.Part::batches).stream().flatMap(List::stream).toList());
    for (Summary summary : batches.map(batch -> summarise(batch, outcome))) {
      groups.computeIfAbsent(summary.group(), group -> new Mean()).add(summary.actual());
      least = Math.min(least, summary.least());
      most = Math.max(most, summary.most());
    }
    ScoreReader.requireFewGroups(groups.size());
    boolean unit = outcome.task() == Task.CLASSIFY && least >= 0 && most <= 1;
    this.scale =
        form == ScoreColumns.Form.LABEL ? Scale.LABEL : unit ? Scale.PROBABILITY : Scale.NUMBER;
  }

  /**
   * Reads the rows, which runs whatever scoring they stand for.
   *
   * @param count how many rows there are, or an upper bound
   * @param by each row's group, or null for {@link Group#ALL}
   */
  public static ScoredRows read(
      Engine engine,
      Dataset<Row> rows,
      long count,
      Outcome outcome,
      ScoreColumns columns,
      @Nullable Column by) {
    Dataset<Row> narrow = narrow(rows, outcome, columns, by);
    StructType schema = narrow.schema();
    ScoreColumns.Form form = columns.form();
    RowPartitions.Work<ScoreReader.Part> read =
        part -> new ScoreReader(outcome, form, schema).read(part);
    boolean held =
        RowPartitions.held(narrow).isPresent()
            || (!engine.cluster().isRemote() && count <= DRIVER_SCORES / outcome.width());
    return new ScoredRows(
        engine,
        outcome,
        form,
        held
            ? new ScoreShards.Held<>(RowPartitions.map(narrow, read))
            : ScoreShards.cache(
                engine,
                RowPartitions.rdd(narrow)
                    .mapPartitions(part -> List.of(read.apply(part)).iterator())));
  }

  private static Dataset<Row> narrow(
      Dataset<Row> rows, Outcome outcome, ScoreColumns columns, @Nullable Column by) {
    Column actual = Columns.col(columns.actual());
    List<Column> kept = new ArrayList<>();
    kept.add(outcome.task() == Task.REGRESS ? actual.try_cast(DataTypes.DoubleType) : actual);
    kept.add(by == null ? functions.lit(null).cast(DataTypes.StringType) : by);
    for (String name : columns.scores()) {
      Column score = Columns.col(name);
      kept.add(
          columns.form() == ScoreColumns.Form.LABEL ? score : score.try_cast(DataTypes.DoubleType));
    }
    return rows.select(kept.toArray(Column[]::new));
  }

  private static Summary summarise(ScoreBlock batch, Outcome outcome) {
    Mean actual = new Mean();
    for (double value : batch.actual()) {
      actual.add(value);
    }
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    int stride = outcome.twoClasses() ? 2 : 1;
    for (int i = Math.max(0, outcome.positiveIndex()); i < batch.scores().length; i += stride) {
      least = Math.min(least, batch.scores()[i]);
      most = Math.max(most, batch.scores()[i]);
    }
    return new Summary(batch.group(), actual, least, most);
  }

  public Outcome outcome() {
    return outcome;
  }

  public SkippedRows census() {
    return census;
  }

  public Scale scale() {
    return scale;
  }

  /** The rows that have both an actual value and a score. */
  public long count() {
    return groups.values().stream().mapToLong(Mean::count).sum();
  }

  /** The highest score; with two classes, that of the positive one. */
  public double maxScore() {
    return most;
  }

  /** Thresholds from the top down, evenly spread over 0 to 1, or else over the scores' range. */
  public double[] thresholds(int steps) {
    double low = scale == Scale.NUMBER ? least : 0;
    double high = scale == Scale.NUMBER ? most : 1;
    // One division, correctly rounded, gives the very number that typing 0.29 gives.
    return IntStream.rangeClosed(0, steps)
        .mapToDouble(i -> i == 0 ? high : low + (high - low) * (steps - i) / steps)
        .toArray();
  }

  /** The rows by the score of the positive class, the estimate, or else the top probability. */
  public Ranking ranking() {
    return ranking(outcome.positiveIndex());
  }

  /** The rows by the score of one class, against all the others. */
  public Ranking ranking(int focus) {
    return rankings.computeIfAbsent(
        focus,
        k ->
            new Ranking(
                RangeSort.sort(engine, batches, count(), outcome, k),
                groups.keySet(),
                outcome.task()));
  }

  /** One small result for each batch of rows. {@code work} may be sent to another machine. */
  public <R, W extends Function<ScoreBlock, R> & Serializable> List<R> map(W work) {
    return batches.map(work::apply);
  }

  /** The figures of each group, in order. */
  public List<Metrics> figures() {
    Map<Group, Double> centres = new HashMap<>();
    groups.forEach((group, actual) -> centres.put(group, actual.value()));
    List<Areas> areas = isRanked() ? ranking().areas() : List.of();
    List<Metrics> figures = new ArrayList<>();
    for (Map.Entry<Group, MetricAccumulator> each : tallies(centres).entrySet()) {
      long rows = Objects.requireNonNull(groups.get(each.getKey())).count();
      figures.add(
          figures(
              each.getKey(),
              rows,
              each.getValue(),
              areas.isEmpty() ? null : areas.get(figures.size())));
    }
    return figures;
  }

  /** The figures of all the groups together. */
  public Metrics pooledFigures() {
    Map<Group, Double> centres = pooledCentres();
    MetricAccumulator all =
        tallies(centres).values().stream().reduce(MetricAccumulator::merge).orElseThrow();
    return figures(Group.ALL, count(), all, isRanked() ? ranking().pooledAreas() : null);
  }

  private boolean isRanked() {
    return outcome.twoClasses() && scale != Scale.LABEL;
  }

  private Map<Group, Double> pooledCentres() {
    Mean all = new Mean();
    groups.values().forEach(all::add);
    return groups.keySet().stream().collect(Collectors.toMap(group -> group, group -> all.value()));
  }

  /** Whether each group has as many rows as in {@code other}, and the same mean actual value. */
  public boolean hasSameTruthAs(ScoredRows other) {
    return groups.keySet().equals(other.groups.keySet())
        && groups.entrySet().stream()
            .allMatch(
                group ->
                    group
                        .getValue()
                        .matches(Objects.requireNonNull(other.groups.get(group.getKey()))));
  }

  private Metrics figures(Group group, long rows, MetricAccumulator tally, @Nullable Areas areas) {
    Map<Metric, Estimate> estimates = new EnumMap<>(Metric.class);
    Map<Metric, Double> baselines = new EnumMap<>(Metric.class);
    for (Metric metric : Metric.allFor(outcome)) {
      estimates.put(
          metric,
          switch (metric.basis()) {
            case ORDER -> areas == null ? Estimate.UNDEFINED : areas.estimate(metric);
            case PROBABILITIES ->
                scale == Scale.PROBABILITY ? tally.estimate(metric) : Estimate.UNDEFINED;
            case DECISIONS, ERRORS -> tally.estimate(metric);
          });
      baselines.put(metric, tally.baseline(metric));
    }

    Confusion confusion = tally instanceof ClassTally classes ? classes.confusion() : null;
    return new Metrics(outcome, group, rows, estimates, baselines, confusion);
  }

  /** For each group, the figure of all the other groups together; and last, that of every row. */
  double[] leavingEachOut(Metric metric) {
    if (metric.basis() == Metric.Basis.ORDER) {
      return ranking().areasLeavingEachOut().stream()
          .mapToDouble(areas -> areas.estimate(metric).value())
          .toArray();
    }
    Map<Group, Double> centres = pooledCentres();
    List<MetricAccumulator> tallies = List.copyOf(tallies(centres).values());
    double[] figures = new double[tallies.size() + 1];
    for (int out = 0; out < figures.length; out++) {
      MetricAccumulator rest = MetricAccumulator.empty(outcome, centres.values().iterator().next());
      for (int g = 0; g < tallies.size(); g++) {
        if (g != out) {
          rest.merge(tallies.get(g));
        }
      }
      figures[out] = rest.estimate(metric).value();
    }
    return figures;
  }

  private SortedMap<Group, MetricAccumulator> tallies(Map<Group, Double> centres) {
    Outcome judged = outcome;
    SortedMap<Group, MetricAccumulator> tallies = new TreeMap<>();
    batches
        .map(
            batch ->
                new Tuple2<>(
                    batch.group(),
                    MetricAccumulator.of(batch, judged, centres.getOrDefault(batch.group(), 0.0))))
        .forEach(part -> tallies.merge(part._1(), part._2(), MetricAccumulator::merge));
    return tallies;
  }
}
