package mlx.report;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.assess.Assessment;
import mlx.chart.Chart;
import mlx.core.Grid;
import mlx.metric.Band;
import mlx.metric.Metrics;
import mlx.metric.ScoreBlock;
import mlx.metric.ScoredRows;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.runtime.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * A closer look at the best model of a contest.
 *
 * @param model null if only its scores were given
 * @param bands tenths of the rows from the lowest scores up, if the scores can be held to the truth
 * @param worst its worst rows, unless none were wanted or they cannot be told
 */
public record Appraisal(
    Contest contest,
    @Nullable Model model,
    Influences influences,
    List<Band> bands,
    List<Breakdown> breakdowns,
    @Nullable Grid worst) {
  private static final int BANDS = 10;
  private static final int INPUTS_SHOWN = 7;

  static Appraisal of(Contest contest, @Nullable Model model, Report.Wishes wishes) {
    Assessment leader = contest.leader();
    Influences influences =
        model == null
            ? Influences.UNKNOWN
            : Influences.of(model.with(leader.outcome()), leader.source(), wishes.mode());
    boolean literal = leader.outcome().task() == Task.REGRESS || Report.hasProbabilities(leader);
    return new Appraisal(
        contest,
        model,
        influences,
        literal ? leader.bands(BANDS, Band.Spacing.EQUAL_ROWS).get(0) : List.of(),
        Breakdown.of(leader, wishes.by(), influences),
        literal && wishes.worst() > 0 ? worst(leader, wishes.worst(), influences) : null);
  }

  /** The worst rows, with the input's first column, which often names them, and the strongest. */
  private static Grid worst(Assessment leader, int count, Influences influences) {
    Grid all = leader.worst(count).get(0);
    List<String> columns = all.columns();
    int own = columns.indexOf("loss") + 1;
    Outcome outcome = leader.outcome();
    List<String> inputs = new ArrayList<>(columns.subList(own, columns.size()));
    inputs.remove(outcome.target());
    inputs.removeAll(outcome.probabilityColumns());
    Stream<String> telling =
        Stream.of(
                inputs.stream().limit(1),
                influences.names().stream().filter(inputs::contains),
                inputs.stream())
            .flatMap(names -> names)
            .distinct()
            .limit(INPUTS_SHOWN);
    Stream<String> lead = columns.stream().limit(outcome.task() == Task.REGRESS ? own : own - 1);
    List<String> shown = Stream.concat(lead, telling).toList();
    Grid.Builder grid = Grid.of(shown);
    all.rows()
        .forEach(row -> grid.row(shown.stream().map(columns::indexOf).map(row::get).toArray()));
    return grid.build();
  }

  public String name() {
    return contest.leader().name();
  }

  public Metrics metrics() {
    return contest.metrics();
  }

  public Outcome outcome() {
    return contest.leader().outcome();
  }

  /** The chart of the bands. */
  public Chart calibration() {
    return EvaluationChart.calibration(name(), outcome(), bands);
  }

  /** The mean width of the predictions' intervals, if they have any. */
  public OptionalDouble intervalWidth() {
    ScoredRows rows = contest.leader().rows();
    double total = rows.map(Appraisal::totalWidth).stream().mapToDouble(width -> width).sum();
    return Double.isFinite(total)
        ? OptionalDouble.of(total / rows.count())
        : OptionalDouble.empty();
  }

  private static double totalWidth(ScoreBlock block) {
    double[] bounds = block.bounds();
    return bounds == null
        ? Double.NaN
        : IntStream.range(0, block.size())
            .mapToDouble(i -> bounds[2 * i + 1] - bounds[2 * i])
            .sum();
  }
}
