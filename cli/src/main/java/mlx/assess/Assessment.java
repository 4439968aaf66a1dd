package mlx.assess;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import mlx.core.Grid;
import mlx.metric.Band;
import mlx.metric.Metrics;
import mlx.metric.OperatingPoint;
import mlx.metric.Ranking;
import mlx.metric.ScoreBlock;
import mlx.metric.ScoredRows;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.stats.Group;
import mlx.table.Table;
import org.jspecify.annotations.Nullable;

/** One model's predictions beside the truth, read once and ready for every metric and curve. */
public final class Assessment {
  private final String name;
  private final ScoredRows rows;
  private final Table source;
  private final Function<@Nullable String, ScoredRows> reader;
  private final Function<Group, Group> naming;
  private @Nullable List<Metrics> metrics;

  /** The rows that {@code reader} gives in the groups of {@code by}. */
  Assessment(
      String name,
      Table source,
      Function<@Nullable String, ScoredRows> reader,
      @Nullable String by) {
    this.source = source;
    this.name = name;
    this.reader = reader;
    this.rows = reader.apply(by);
    this.naming = GroupBy.naming(source, by);
  }

  /** The same predictions, read again in the groups of a column or expression. */
  public Assessment by(String by) {
    return new Assessment(name, source, reader, by);
  }

  /** The table whose rows were judged. */
  public Table source() {
    return source;
  }

  /** The stem of the model's file, or of the file of predictions. */
  public String name() {
    return name;
  }

  public Outcome outcome() {
    return rows.outcome();
  }

  public ScoredRows rows() {
    return rows;
  }

  /** The metrics of each group in order; without groups, one for all the rows. */
  public List<Metrics> metrics() {
    if (metrics == null) {
      metrics = rows.metrics().stream().map(each -> each.as(naming.apply(each.group()))).toList();
    }
    return metrics;
  }

  /** Each group's rows with the largest loss, the worst first, with the input's columns. */
  public List<Grid> worst(int count) {
    return WorstErrors.of(rows, source, count);
  }

  /** Each group's bands of scores, from the lowest up. */
  public List<List<Band>> bands(int count, Band.Spacing cut) {
    requireScores("bands");
    return rows.ranking().bands(count, cut);
  }

  /** The ungrouped rows' counts at thresholds {@code 1 / steps} apart, from the highest down. */
  public List<OperatingPoint> steps(int steps) {
    return rows.ranking().at(rows.thresholds(steps)).get(0);
  }

  /** The ungrouped rows' operating points for drawing: the origin, then {@link Ranking#thinned}. */
  public List<OperatingPoint> curve(int cells) {
    return curve(rows.ranking(), cells);
  }

  /** The same for a ranking that {@link #ranking} gave. */
  public List<OperatingPoint> curve(Ranking ranking, int cells) {
    return Stream.concat(Stream.of(origin(ranking)), ranking.thinned(cells).get(0).stream())
        .toList();
  }

  /** The point that calls no row positive, at a finite threshold so that any format can hold it. */
  public OperatingPoint origin(Ranking ranking) {
    double top = rows.maxScore();
    return ranking.origins(top < 1 ? 1 : Math.max(top + 1, Math.nextUp(top))).get(0);
  }

  /**
   * The ranking behind a curve, or an error that says why there is none.
   *
   * @param positive with more than two classes, the one to judge against the rest
   */
  public Ranking ranking(@Nullable String positive) {
    requireScores("curves");
    Outcome outcome = outcome();
    if (outcome.task() == Task.REGRESS) {
      throw MlxException.badData(
          name + ": curves need classes, and '" + outcome.target() + "' is a number",
          "Use evaluate, whose --bins compares bands of estimates with the truth.");
    }
    int focus = outcome.twoClasses() ? outcome.positiveIndex() : focus(positive);
    Ranking ranking = rows.ranking(focus);
    OperatingPoint all = origin(ranking);
    if (all.fn() == 0 || all.tn() == 0) {
      throw MlxException.badData(
          name
              + ": "
              + (all.fn() == 0 ? "no" : "every")
              + " row is of class '"
              + outcome.spell(outcome.classes().get(focus))
              + "', so there is no curve",
          "Give rows of both classes.");
    }
    return ranking;
  }

  private int focus(@Nullable String positive) {
    List<String> classes = outcome().classes();
    if (positive == null) {
      throw MlxException.usage(
          name
              + ": a curve needs two classes, and '"
              + outcome().target()
              + "' has "
              + classes.size(),
          "Judge one against the rest with --positive: " + Words.list(classes) + ".");
    }
    int focus = ScoreBlock.classOf(positive, classes);
    if (focus < 0) {
      throw MlxException.badData(
          "--positive: '" + outcome().target() + "' has no class '" + positive + "'",
          Words.didYouMean(positive, classes));
    }
    return focus;
  }

  private void requireScores(String wanted) {
    if (rows.scale() == ScoredRows.ScoreScale.LABEL) {
      throw MlxException.badData(
          name + ": " + wanted + " need scores, and there are only predicted labels",
          "Keep the prob_ columns, or name a numeric --score.");
    }
  }
}
