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
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import mlx.engine.Engine;
import mlx.engine.Partitions;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Group;
import mlx.stats.GroupedTable;
import mlx.stats.Moments;
import mlx.table.Table;
import org.apache.spark.sql.types.DataType;

/**
 * Actual values beside scores, read in one pass and kept for every metric and curve: on the driver
 * if they fit, and otherwise on Spark's disks. Both give the same results.
 */
public final class ScoredRows {
  /** What a row takes in a ranking, beside its own numbers. */
  private static final int RANKED_BYTES = 24;

  /** What a row takes for its truth, its number, its weight and its interval, at most. */
  private static final int OWN_BYTES = 40;

  /** What the scores can be trusted to say. */
  public enum ScoreScale {
    PROBABILITY,
    /** Any numbers: estimates, or margins that only order the rows. */
    NUMBER,
    /** Decisions alone. */
    LABEL
  }

  private record BlockSummary(
      Group group, Moments actual, Weights weights, double least, double most)
      implements Serializable {}

  private final Engine engine;
  private final Outcome outcome;
  private final MetricSettings settings;
  private final Map<Group, BestQuantile> bestQuantiles = new HashMap<>();
  private final boolean grouped;
  private final boolean weighted;
  private final Partitions<ScoreBlock> batches;
  private final SkippedRows skipped;
  private final ScoreScale scale;
  private final SortedMap<Group, Moments> groups = new TreeMap<>();
  private final SortedMap<Group, Weights> weights = new TreeMap<>();
  private final Map<Integer, Ranking> rankings = new HashMap<>();
  private double least = Double.POSITIVE_INFINITY;
  private double most = Double.NEGATIVE_INFINITY;

  private ScoredRows(
      Engine engine,
      Outcome outcome,
      MetricSettings settings,
      ScoreColumns columns,
      boolean grouped,
      Partitions<ScoreReader.ReadScores> parts) {
    this.grouped = grouped;
    this.settings = settings;
    this.weighted = columns.weight() != null;
    this.engine = engine;
    this.outcome = outcome;
    this.skipped =
        parts.map(ScoreReader.ReadScores::skipped).collect().stream()
            .reduce(SkippedRows.NONE, SkippedRows::plus);
    this.batches = parts.flatMap(ScoreReader.ReadScores::blocks);
    for (BlockSummary summary : map(batch -> summarise(batch, outcome))) {
      groups.merge(summary.group(), summary.actual(), Moments::addAll);
      weights.merge(summary.group(), summary.weights(), Weights::addAll);
      least = Math.min(least, summary.least());
      most = Math.max(most, summary.most());
    }
    Group.requireAtMost(ScoreReader.MAX_GROUPS, groups.size());
    boolean unit = outcome.task() == Task.CLASSIFY && least >= 0 && most <= 1;
    this.scale =
        columns.form() == ScoreColumns.Form.LABEL
            ? ScoreScale.LABEL
            : unit ? ScoreScale.PROBABILITY : ScoreScale.NUMBER;
  }

  /** Reads the rows, which runs whatever scoring they stand for. */
  public static ScoredRows read(
      GroupedTable grouped, Outcome outcome, MetricSettings settings, ScoreColumns columns) {
    Table table = grouped.table();
    Engine engine = table.engine();
    List<String> names = columns.names();
    List<DataType> types =
        names.stream().map(name -> table.schema().apply(name).dataType()).toList();
    String place = table.name();
    Partitions<ScoreReader.ReadScores> parts =
        engine
            .budget()
            .keep(
                grouped.mapPartitions(
                    names, part -> new ScoreReader(place, outcome, columns, types).read(part)),
                table.count() * ((long) outcome.width() * Double.BYTES + OWN_BYTES + RANKED_BYTES));
    engine.atClose(parts::close);
    return new ScoredRows(engine, outcome, settings, columns, grouped.key() != null, parts);
  }

  private static BlockSummary summarise(ScoreBlock batch, Outcome outcome) {

    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    int stride = outcome.twoClasses() ? 2 : 1;
    for (int i = Math.max(0, outcome.positiveIndex()); i < batch.scores().length; i += stride) {
      least = Math.min(least, batch.scores()[i]);
      most = Math.max(most, batch.scores()[i]);
    }
    return new BlockSummary(batch.group(), batch.actualMoments(), Weights.of(batch), least, most);
  }

  public Outcome outcome() {
    return outcome;
  }

  public MetricSettings settings() {
    return settings;
  }

  /** Whether the rows have weights that intervals take as so many rows. */
  public boolean hasCounts() {
    return weighted
        && !settings.relativeWeights()
        && weights.values().stream().anyMatch(Weights::areWhole);
  }

  public SkippedRows skipped() {
    return skipped;
  }

  public ScoreScale scale() {
    return scale;
  }

  /** The rows that have both an actual value and a score. */
  public long count() {
    return groups.values().stream().mapToLong(Moments::count).sum();
  }

  /** The highest score; with two classes, that of the positive one. */
  public double maxScore() {
    return most;
  }

  /** Thresholds from the top down, evenly spread over 0 to 1, or else over the scores' range. */
  public double[] thresholds(int steps) {
    double low = scale == ScoreScale.NUMBER ? least : 0;
    double high = scale == ScoreScale.NUMBER ? most : 1;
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
    return rankings.computeIfAbsent(focus, k -> sort(k, Map.of()));
  }

  private Ranking sort(int focus, Map<Group, Double> centres) {
    Outcome judged = outcome;
    Partitions.RemoteFunction<ScoreBlock, TiedScores> order =
        block -> TiedScores.of(block, judged, focus, centres.getOrDefault(block.group(), 0.0));
    SortedMap<Group, Double> worths = new TreeMap<>();
    weights.forEach((group, each) -> worths.put(group, each.worth(settings.relativeWeights())));
    return new Ranking(RangeSort.sort(engine, batches, count(), order), worths, outcome);
  }

  /**
   * What {@code work} makes of each ranking that the metrics need, by focus and then by position.
   * Only the usual ranking is kept, since there may be one for every class.
   */
  private IntFunction<IntFunction<RankSums>> ranked(
      List<Metric> metrics, Map<Group, Double> centres, Function<Ranking, List<RankSums>> work) {
    if (scale == ScoreScale.LABEL) {
      return position -> focus -> RankSums.NONE;
    }
    Map<Integer, List<RankSums>> sums = new HashMap<>();
    for (int focus :
        metrics.stream()
            .flatMap(metric -> metric.formula().orders().apply(outcome).stream())
            .distinct()
            .toList()) {
      if (focus == outcome.positiveIndex()) {
        sums.put(focus, work.apply(ranking()));
      } else {
        Ranking ranking = sort(focus, centres);
        sums.put(focus, work.apply(ranking));
        ranking.close();
      }
    }
    return position -> focus -> Objects.requireNonNull(sums.get(focus)).get(position);
  }

  /** One small result for each batch of rows. {@code work} may be sent to another machine. */
  public <R> List<R> map(Partitions.RemoteFunction<ScoreBlock, R> work) {
    return batches.map(work).collect();
  }

  /** For each group in order, at most this many of its worst rows, the worst first. */
  public List<List<WorstRow>> worst(int count) {
    Outcome judged = outcome;
    SortedMap<Group, List<WorstRow>> worst =
        batches.reduce(
            blocks -> {
              SortedMap<Group, List<WorstRow>> found = new TreeMap<>();
              blocks.forEachRemaining(
                  block ->
                      found.merge(
                          block.group(),
                          WorstRow.of(block, judged, count),
                          (one, other) -> WorstRow.of(one, other, count)));
              return found;
            },
            (found, more) -> {
              more.forEach(
                  (group, rows) ->
                      found.merge(group, rows, (one, other) -> WorstRow.of(one, other, count)));
              return found;
            });
    return List.copyOf(worst.values());
  }

  /** The metrics of each group, in order. */
  public List<Metrics> metrics() {
    Map<Group, Double> centres = new HashMap<>();
    groups.forEach((group, actual) -> centres.put(group, actual.mean()));
    IntFunction<IntFunction<RankSums>> ranks =
        ranked(Metric.allFor(outcome), centres, Ranking::sums);
    List<Metrics> metrics = new ArrayList<>();
    sums(Metric.allFor(outcome), centres)
        .forEach(
            (group, sums) ->
                metrics.add(
                    metrics(group, actual(group).count(), sums, ranks.apply(metrics.size()))));
    return metrics;
  }

  private synchronized BestQuantile bestQuantile(Group group) {
    if (bestQuantiles.isEmpty()) {
      bestQuantiles.putAll(BestQuantile.of(batches, pooledCentres().values().iterator().next()));
      BestQuantile all =
          bestQuantiles.values().stream().reduce(new BestQuantile(), BestQuantile::plus);
      bestQuantiles.put(Group.ALL, all);
    }
    return Objects.requireNonNull(bestQuantiles.get(group));
  }

  private Moments actual(Group group) {
    return Objects.requireNonNull(groups.get(group));
  }

  /** The metrics of all the groups together. */
  public Metrics pooledMetrics() {
    MetricAccumulator all =
        sums(Metric.allFor(outcome), pooledCentres()).values().stream()
            .reduce(MetricAccumulator::merge)
            .orElseThrow();
    double worth = all.worth();
    return metrics(
        Group.ALL,
        count(),
        all,
        ranked(Metric.allFor(outcome), pooledCentres(), ranking -> ranking.pooledSums(worth))
            .apply(0));
  }

  private Map<Group, Double> pooledCentres() {
    double mean = groups.values().stream().reduce(new Moments(), Moments::addAll).mean();
    return groups.keySet().stream().collect(Collectors.toMap(group -> group, group -> mean));
  }

  /** Whether each group has as many rows as in {@code other}, and the same mean actual value. */
  public boolean hasSameTruthAs(ScoredRows other) {
    return groups.keySet().equals(other.groups.keySet())
        && groups.keySet().stream().allMatch(group -> alike(actual(group), other.actual(group)));
  }

  /** Whether both could be of the same values, but for rounding. */
  private static boolean alike(Moments one, Moments other) {
    return one.count() == other.count()
        && Math.abs(one.mean() - other.mean()) <= 1e-12 * Math.max(-one.min(), one.max());
  }

  private Metrics metrics(
      Group group, long rows, MetricAccumulator sums, IntFunction<RankSums> ranks) {
    Map<Metric, Estimate> estimates = new EnumMap<>(Metric.class);
    Map<Metric, Double> baselines = new EnumMap<>(Metric.class);
    for (Metric metric : Metric.allFor(outcome)) {
      boolean unfit =
          metric.basis() == Metric.Basis.PROBABILITIES && scale != ScoreScale.PROBABILITY;
      estimates.put(metric, unfit ? Estimate.UNDEFINED : sums.estimate(metric, ranks));
      baselines.put(metric, sums.baseline(metric, ranks));
    }
    Double quantile = settings.quantile();
    if (quantile != null && outcome.task() == Task.REGRESS) {
      baselines.put(Metric.PINBALL, bestQuantile(group).loss(quantile));
    }
    Confusion confusion = outcome.task() == Task.CLASSIFY ? sums.confusion() : null;
    Double weight = weighted ? sums.weight() : null;
    List<ClassMetrics> classes =
        confusion == null || outcome.twoClasses() ? List.of() : ClassMetrics.of(confusion, ranks);
    return new Metrics(
        outcome, settings, grouped, group, rows, weight, estimates, baselines, confusion, classes);
  }

  /** For each group, the metric of all the other groups together; and last, that of every row. */
  double[] leavingEachOut(Metric metric) {
    IntFunction<IntFunction<RankSums>> ranks =
        ranked(List.of(metric), pooledCentres(), Ranking::sumsLeavingEachOut);
    List<MetricAccumulator> sums = List.copyOf(sums(List.of(metric), pooledCentres()).values());
    double[] values = new double[sums.size() + 1];
    for (int out = 0; out < values.length; out++) {
      MetricAccumulator rest = new MetricAccumulator(outcome, settings, List.of(metric));
      for (int g = 0; g < sums.size(); g++) {
        if (g != out) {
          rest.merge(sums.get(g));
        }
      }
      values[out] = rest.estimate(metric, ranks.apply(out)).value();
    }
    return values;
  }

  private SortedMap<Group, MetricAccumulator> sums(
      List<Metric> metrics, Map<Group, Double> centres) {
    Outcome judged = outcome;
    MetricSettings given = settings;
    return batches.reduce(
        blocks -> {
          SortedMap<Group, MetricAccumulator> sums = new TreeMap<>();
          blocks.forEachRemaining(
              block ->
                  sums.computeIfAbsent(
                          block.group(), group -> new MetricAccumulator(judged, given, metrics))
                      .add(block, centres.getOrDefault(block.group(), 0.0)));
          return sums;
        },
        (sums, more) -> {
          more.forEach((group, part) -> sums.merge(group, part, MetricAccumulator::merge));
          return sums;
        });
  }
}
