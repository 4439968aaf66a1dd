package mlx.explain;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.chart.Chart;
import mlx.chart.Plot;
import mlx.core.Grid;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.explain.Explanations;

/** How far each column moves the scores on average, with the words that move them most. */
public final class EffectSummary implements Insight {
  private static final int WORDS = 20;
  private static final int SWARMS = 15;
  private static final int POINTS = 1_000;

  /**
   * The mean size of an effect over all the rows. A word counts as 0 in those that lack it.
   *
   * @param column the position of the column, or of the word's text
   */
  public record MeanEffect(String name, int column, boolean isWord, double size) {}

  /** The total size of each column's effects, and of each of its words'. */
  private static final class EffectTotals implements Serializable {
    /** Hashed words have no vocabulary to bound them, so past this many the least are let go. */
    private static final int MOST_WORDS = 200_000;

    private final double[] columns;
    private final List<Map<String, Double>> words = new ArrayList<>();

    EffectTotals(int count) {
      columns = new double[count];
      IntStream.range(0, count).forEach(c -> words.add(new HashMap<>()));
    }

    void add(Explanations rows) {
      for (int c = 0; c < columns.length; c++) {
        Map<String, Double> own = words.get(c);
        for (int r = 0; r < rows.size(); r++) {
          columns[c] += Math.abs(rows.effect(c, r));
          rows.words(c, r)
              .forEach((word, effect) -> own.merge(word, Math.abs(effect), Double::sum));
        }
        prune(own);
      }
    }

    EffectTotals plus(EffectTotals other) {
      for (int c = 0; c < columns.length; c++) {
        Map<String, Double> own = words.get(c);
        columns[c] += other.columns[c];
        other.words.get(c).forEach((word, total) -> own.merge(word, total, Double::sum));
        prune(own);
      }
      return this;
    }

    private static void prune(Map<String, Double> totals) {
      if (totals.size() > MOST_WORDS) {
        double median = totals.values().stream().sorted().toList().get(totals.size() / 2);
        totals.values().removeIf(total -> total <= median);
      }
    }
  }

  private final ExplainedTable source;
  private final List<MeanEffect> means;

  /** The rows that the chart draws. */
  private final Supplier<Explanations> drawn;

  /** Explains every row. */
  public EffectSummary(ExplainedTable source) {
    this(
        source,
        totals(source),
        source.table().count(),
        () -> source.explainer().explain(source.sample(POINTS)));
  }

  /** Explains only about so many rows, so that the time does not grow with the table. */
  public static EffectSummary ofSample(ExplainedTable source, int most) {
    Explanations rows = source.explainer().explain(source.sample(most));
    EffectTotals totals = new EffectTotals(source.columns().size());
    totals.add(rows);
    return new EffectSummary(source, totals, rows.size(), () -> rows);
  }

  private static EffectTotals totals(ExplainedTable source) {
    int count = source.columns().size();
    return source
        .batches()
        .map(source.explainer()::explain)
        .reduce(
            part -> {
              EffectTotals own = new EffectTotals(count);
              part.forEachRemaining(own::add);
              return own;
            },
            EffectTotals::plus);
  }

  private EffectSummary(
      ExplainedTable source, EffectTotals totals, long rows, Supplier<Explanations> drawn) {
    this.source = source;
    this.drawn = drawn;
    int count = source.columns().size();
    List<MeanEffect> columns = new ArrayList<>();
    List<MeanEffect> words = new ArrayList<>();
    for (int c = 0; c < count; c++) {
      columns.add(
          new MeanEffect(source.columns().get(c).name(), c, false, totals.columns[c] / rows));
      for (Map.Entry<String, Double> word : totals.words.get(c).entrySet()) {
        words.add(new MeanEffect(word.getKey(), c, true, word.getValue() / rows));
      }
    }
    Comparator<MeanEffect> largest =
        Comparator.comparingDouble(MeanEffect::size).reversed().thenComparing(MeanEffect::name);
    Stream<MeanEffect> strongest =
        words.stream().filter(word -> word.size > 0).sorted(largest).limit(WORDS);
    means = Stream.concat(columns.stream(), strongest).sorted(largest).toList();
  }

  /** The largest first. */
  public List<MeanEffect> means() {
    return means;
  }

  @Override
  public Grid grid() {
    Grid.Builder grid = Grid.of("feature", "mean_abs_effect");
    means.forEach(mean -> grid.row(mean.name, mean.size));
    return grid.build();
  }

  /** A beeswarm of the largest effects. */
  @Override
  public Chart chart() {
    Explanations rows = drawn.get();
    List<String> notes = new ArrayList<>(source.notes(rows.size()));
    if (means.size() > SWARMS) {
      notes.add("the " + SWARMS + " largest on average");
    }

    List<Plot.Swarm> swarms =
        means.stream()
            .limit(SWARMS)
            .map(mean -> mean.isWord ? ofWord(mean, rows) : ofColumn(mean, rows))
            .toList();
    return Chart.of(
        new Chart.Titles("What moves the scores", "effect on the " + source.unit(), "", ""),
        new Plot.Beeswarm(swarms),
        notes);
  }

  /** The rows that have the word. */
  private static Plot.Swarm ofWord(MeanEffect word, Explanations rows) {
    double[] effects =
        IntStream.range(0, rows.size())
            .mapToObj(r -> rows.words(word.column, r).get(word.name))
            .filter(Objects::nonNull)
            .mapToDouble(effect -> effect)
            .toArray();
    double[] ranks = new double[effects.length];
    Arrays.fill(ranks, 1);
    return new Plot.Swarm(word.name, effects, ranks, "", "");
  }

  private static Plot.Swarm ofColumn(MeanEffect mean, Explanations rows) {
    int column = mean.column;
    double[] effects = NumberColumn.compute(rows.size(), r -> rows.effect(column, r)).values();
    double[] ranks = ranks(NumberColumn.compute(rows.size(), r -> rows.number(column, r)).values());
    Map<String, DoubleSummaryStatistics> kinds = new TreeMap<>();
    for (int r = 0; r < effects.length; r++) {
      String kind =
          Double.isNaN(ranks[r]) ? rows.value(column, r) : ranks[r] < 0.5 ? "low" : "high";
      if (kind != null) {
        kinds.computeIfAbsent(kind, k -> new DoubleSummaryStatistics()).accept(effects[r]);
      }
    }
    List<String> rising =
        kinds.entrySet().stream()
            .sorted(Comparator.comparingDouble(kind -> kind.getValue().getAverage()))
            .map(Map.Entry::getKey)
            .toList();
    return rising.size() < 2 || mean.size == 0
        ? new Plot.Swarm(mean.name, effects, ranks, "", "")
        : new Plot.Swarm(mean.name, effects, ranks, rising.get(0), rising.get(rising.size() - 1));
  }

  /** Each number's place among the distinct ones, from 0 to 1. */
  private static double[] ranks(double[] numbers) {
    double[] distinct =
        Arrays.stream(numbers).filter(Double::isFinite).sorted().distinct().toArray();
    double last = Math.max(1, distinct.length - 1);
    return Arrays.stream(numbers)
        .map(x -> Double.isFinite(x) ? Arrays.binarySearch(distinct, x) / last : Double.NaN)
        .toArray();
  }
}
