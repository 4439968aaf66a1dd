package mlx.metric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.engine.Partitions;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Group;

/**
 * Each group's rows from the highest score down: the source of exact areas, curves and bands.
 *
 * <p>The scores are cut into ranges, which never divide a tie. Only each range's totals go to the
 * driver, and their prefix sums let every range work out its own part of a result.
 */
public final class Ranking {
  /** The rows whose scores fall in one range; range 0 has the highest. */
  record ScoreRange(int index, Map<Group, TiedScores> runs) implements Serializable {
    TiedScores run(Group group) {
      return runs.getOrDefault(group, TiedScores.EMPTY);
    }
  }

  /** For each group, the rows above each range, and last of all its total. */
  private record Offsets(SortedMap<Group, List<ClassTotals>> sums) implements Serializable {
    Segment segment(ScoreRange range, Group group) {
      List<ClassTotals> above = Objects.requireNonNull(sums.get(group));
      return new Segment(range.run(group), above.get(range.index()), above.get(above.size() - 1));
    }

    List<Segment> segments(ScoreRange range) {
      return sums.keySet().stream().map(group -> segment(range, group)).toList();
    }
  }

  private final Partitions<ScoreRange> ranges;
  private final Offsets offsets;
  private final Outcome outcome;

  /** For each group in order, the {@link Weights#worth} of its weights. */
  private final double[] worths;

  Ranking(Partitions<ScoreRange> ranges, SortedMap<Group, Double> groups, Outcome outcome) {
    this.ranges = ranges;
    this.outcome = outcome;
    this.worths = groups.values().stream().mapToDouble(Double::doubleValue).toArray();
    List<Group> ordered = List.copyOf(groups.keySet());
    List<List<ClassTotals>> totals =
        ranges
            .map(range -> ordered.stream().map(group -> range.run(group).totals()).toList())
            .collect();
    SortedMap<Group, List<ClassTotals>> sums = new TreeMap<>();
    for (int g = 0; g < ordered.size(); g++) {
      List<ClassTotals> above = new ArrayList<>(List.of(ClassTotals.NONE));
      for (List<ClassTotals> range : totals) {
        above.add(above.get(above.size() - 1).plus(range.get(g)));
      }
      sums.put(ordered.get(g), above);
    }
    this.offsets = new Offsets(sums);
  }

  /** The AUC or average precision of rows that are not grouped. */
  public Estimate area(Metric metric) {
    RankSums sums = sums().get(0);
    return metric == Metric.AUC ? sums.auc() : sums.averagePrecision();
  }

  /** The groups in order, which is also the order of every list of results here. */
  public List<Group> groups() {
    return List.copyOf(offsets.sums().keySet());
  }

  /** For each group, the point at which no row is called positive. */
  public List<OperatingPoint> origins(double threshold) {
    return offsets.sums().values().stream()
        .map(above -> above.get(above.size() - 1).point(threshold, ClassTotals.NONE))
        .toList();
  }

  /** For each group, the points at some falling thresholds. */
  public List<List<OperatingPoint>> at(double[] thresholds) {
    List<List<ClassTotals>> above = List.copyOf(offsets.sums().values());
    List<List<List<ClassTotals>>> counts = bySegment(segment -> segment.atLeast(thresholds));
    List<List<OperatingPoint>> points = new ArrayList<>();
    for (int g = 0; g < above.size(); g++) {
      ClassTotals all = above.get(g).get(above.get(g).size() - 1);
      List<OperatingPoint> curve = new ArrayList<>();
      for (int t = 0; t < thresholds.length; t++) {
        ClassTotals called = ClassTotals.NONE;
        for (List<ClassTotals> range : counts.get(g)) {
          called = called.plus(range.get(t));
        }
        curve.add(all.point(thresholds[t], called));
      }
      points.add(curve);
    }
    return points;
  }

  /**
   * For each group, at most {@code 2 * cells + 1} of its points, which stray from the whole ROC
   * curve by less than one part in {@code cells}.
   */
  public List<List<OperatingPoint>> thinned(int cells) {
    return bySegment(segment -> segment.thinned(cells)).stream()
        .map(parts -> parts.stream().flatMap(List::stream).toList())
        .toList();
  }

  /** For each group, its bands from the lowest scores up. Empty bands are left out. */
  public List<List<Band>> bands(int count, Band.Spacing cut) {
    List<List<Band>> bands = new ArrayList<>();
    for (List<Map<Integer, Band.BandSums>> parts :
        bySegment(part -> Band.parts(part, count, cut))) {
      SortedMap<Integer, Band.BandSums> whole = new TreeMap<>();
      parts.forEach(
          part -> part.forEach((bin, sums) -> whole.merge(bin, sums, Band.BandSums::plus)));
      bands.add(
          whole.entrySet().stream()
              .map(bin -> bin.getValue().finish(bin.getKey(), outcome.task(), worths[bands.size()]))
              .toList());
    }
    return bands;
  }

  /** The sums of each group. */
  List<RankSums> sums() {
    return sums(groups -> groups, worths);
  }

  /** The sums of all the groups together. */
  List<RankSums> pooledSums(double worth) {
    return sums(groups -> List.of(Segment.pooled(groups)), worth);
  }

  /** For each group, the sums of all the other groups together; and last, those of every row. */
  List<RankSums> sumsLeavingEachOut() {
    return sums(
        groups -> {
          Segment pooled = Segment.pooled(groups);
          return Stream.concat(groups.stream().map(pooled::minus), Stream.of(pooled)).toList();
        },
        DoubleStream.generate(() -> 1).limit(worths.length + 1).toArray());
  }

  private List<RankSums> sums(
      Partitions.RemoteFunction<List<Segment>, List<Segment>> regroup, double... worth) {
    Offsets known = offsets;
    Task task = outcome.task();
    List<List<RankSums>> byRange =
        ranges
            .map(
                range -> {
                  List<Segment> parts = regroup.apply(known.segments(range));
                  return IntStream.range(0, parts.size())
                      .mapToObj(g -> RankSums.of(parts.get(g), task, worth[g]))
                      .toList();
                })
            .collect();
    return transpose(byRange).stream().map(RankSums::merge).toList();
  }

  /** Gives back the memory or the disk that it holds. */
  void close() {
    ranges.close();
  }

  /** One group's segments in order, wherever they are. */
  Partitions<Segment> segments(Group group) {
    Offsets known = offsets;
    return ranges.map(range -> known.segment(range, group));
  }

  /** The results of {@code work} by group, then by range. */
  private <R> List<List<R>> bySegment(Partitions.RemoteFunction<Segment, R> work) {
    Offsets known = offsets;
    return transpose(
        ranges.map(range -> known.segments(range).stream().map(work::apply).toList()).collect());
  }

  private static <R> List<List<R>> transpose(List<List<R>> byRange) {
    return IntStream.range(0, byRange.get(0).size())
        .mapToObj(g -> byRange.stream().map(range -> range.get(g)).toList())
        .toList();
  }
}
