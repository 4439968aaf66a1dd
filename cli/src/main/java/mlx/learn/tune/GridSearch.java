package mlx.learn.tune;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import mlx.core.Progress;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.runtime.common.MlxException;

/** Searches a grid of settings, and for {@code --penalty search} a line of penalties. */
public final class GridSearch {
  private static final int MOST_SETTINGS = 10_000;
  private static final int MOST_STEPS = 12;

  private record GridPoint(Hyperparameters settings, Validation.Score score) {}

  private final Candidate candidate;
  private final Validation validation;
  private final FitContext run;
  private final List<GridPoint> tried = new ArrayList<>();

  public GridSearch(Candidate candidate, Validation validation, FitContext run) {
    this.candidate = candidate;
    this.validation = validation;
    this.run = run;
  }

  /** Every combination of the axes, each written {@code NAME=V1,V2}, with the fixed settings. */
  public static List<Hyperparameters> grid(Hyperparameters fixed, List<String> axes) {
    List<Hyperparameters> grid = List.of(fixed);
    Set<Hyperparameter> taken = new HashSet<>(fixed.given());
    for (String axis : axes) {
      String[] parts = axis.split("=", 2);
      if (parts.length < 2) {
        throw MlxException.usage(
            "--tune '" + axis + "' has no values", "Write it as NAME=V1,V2, such as depth=3,6.");
      }
      Hyperparameter setting = Hyperparameter.named(parts[0].strip());
      if (!taken.add(setting)) {
        throw MlxException.usage(
            "--tune: " + setting + " is given twice", "List all its values in one --tune.");
      }
      List<String> values = Arrays.stream(parts[1].split(",", -1)).distinct().toList();
      if ((long) grid.size() * values.size() > MOST_SETTINGS) {
        throw MlxException.usage(
            "--tune: the grid has more than " + MOST_SETTINGS + " settings",
            "Search fewer values.");
      }
      grid =
          grid.stream()
              .flatMap(point -> values.stream().map(value -> point.with(setting, value)))
              .toList();
    }
    return grid;
  }

  /** The best of the grid; of equals, the first. */
  public SearchResult search(List<Hyperparameters> grid, long rows) {
    try (Progress progress = run.engine().context().progress("validating", grid.size())) {
      for (Hyperparameters settings : grid) {
        if (settings.is(Hyperparameter.PENALTY, Hyperparameter.SEARCH)) {
          searchPenalty(settings, rows);
        } else {
          attempt(settings);
        }
        progress.advance(1);
      }
    }
    GridPoint best =
        tried.stream().min(Comparator.comparingDouble(one -> one.score().loss())).orElseThrow();
    if (Double.isNaN(best.score().mean())) {
      throw MlxException.badData(
          best.score().metric() + " is undefined in every fold",
          "Choose another --metric, or use fewer --folds.");
    }
    return SearchResult.only(
        candidate.with(best.settings()),
        validation.leaderboard(
            tried.stream()
                .map(
                    one ->
                        one.score()
                            .trial(
                                candidate.learner().name(),
                                one.settings().toJson(),
                                one.equals(best) ? 1 : 0))
                .toList()));
  }

  /** Walks from the default in half decades, up and then down, until two steps bring no gain. */
  private void searchPenalty(Hyperparameters settings, long rows) {
    int start = tried.size();
    double best = attempt(penalised(settings, rows, 0));
    for (int direction = 1; direction >= -1; direction -= 2) {
      for (int step = 1, misses = 0; step <= MOST_STEPS && misses < 2; step++) {
        double loss = attempt(penalised(settings, rows, direction * step));
        misses = loss < best - 1e-5 * Math.abs(best) ? 0 : misses + 1;
        best = Math.min(best, loss);
      }
    }
    tried
        .subList(start, tried.size())
        .sort(Comparator.comparingDouble(one -> -one.settings().number(Hyperparameter.PENALTY)));
  }

  private static Hyperparameters penalised(Hyperparameters settings, long rows, int halfDecades) {
    return settings.with(
        Hyperparameter.PENALTY,
        BigDecimal.valueOf(Math.pow(10, halfDecades / 2.0) / rows)
            .round(new MathContext(2))
            .doubleValue());
  }

  private double attempt(Hyperparameters settings) {
    Validation.Score score = validation.of(candidate.with(settings), run).score();
    tried.add(new GridPoint(settings, score));
    return score.loss();
  }
}
