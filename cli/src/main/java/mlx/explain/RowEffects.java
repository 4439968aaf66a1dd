package mlx.explain;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import mlx.chart.Chart;
import mlx.chart.Plot;
import mlx.core.Grid;
import mlx.runtime.column.Batch;
import mlx.runtime.common.Words;
import mlx.runtime.explain.Effect;
import mlx.runtime.explain.Explainer;
import mlx.runtime.explain.Explanations;
import mlx.runtime.score.RowProblems;

/**
 * One row's effects, the largest first.
 *
 * @param row its position in the table, from 1
 * @param unit what the base, the effects and the score are in
 */
public record RowEffects(long row, String unit, double base, List<Effect> effects, double score)
    implements Insight {
  private static final int STEPS = 12;

  /** Explains a row, with notes on what its effects mean and on what is wrong with it. */
  public static RowEffects of(ExplainedTable source, long row) {
    Explainer explainer = source.explainer();
    Batch loaded = source.row(row);
    Explanations one = explainer.explain(loaded);
    String unit = explainer.unit(one.explainedClass(0));
    source.announce(unit);
    RowProblems problems = new RowProblems(explainer.model().subjects());
    explainer.model().encode(loaded, problems::reporter);
    problems.of(0).forEach(source.table().engine().notes()::warn);
    return new RowEffects(row, unit, one.base(0), one.effects(0), one.score(0));
  }

  /** Each effect, with the base and the score that they all lie between. */
  @Override
  public Grid grid() {
    Grid.Builder grid = Grid.of("feature", "value", "effect", "base", "score");
    effects.forEach(one -> grid.row(one.name(), one.value(), one.amount(), base, score));
    return grid.build();
  }

  /** A waterfall, whose last step stands for all the small effects. */
  @Override
  public Chart chart() {
    int shown = effects.size() <= STEPS + 1 ? effects.size() : STEPS;
    List<String> names = new ArrayList<>();
    DoubleStream.Builder amounts = DoubleStream.builder();
    for (Effect effect : effects.subList(0, shown)) {
      names.add(effect.name() + " = " + Objects.requireNonNullElse(effect.value(), "(missing)"));
      amounts.add(effect.amount());
    }
    if (shown < effects.size()) {
      names.add(Words.count(effects.size() - shown, "other"));
      amounts.add(effects.stream().skip(shown).mapToDouble(Effect::amount).sum());
    }
    return Chart.of(
        new Chart.Titles("Why row " + row + " has its score", unit, "", ""),
        new Plot.Waterfall(base, names, amounts.build().toArray()),
        List.of());
  }
}
