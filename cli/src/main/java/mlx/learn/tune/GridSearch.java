package mlx.learn.tune;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import mlx.core.Notes;
import mlx.core.Progress;
import mlx.learn.data.TrainingSet;
import mlx.learn.fit.FitContext;
import mlx.learn.fit.Hyperparameter;
import mlx.learn.fit.Hyperparameters;
import mlx.runtime.common.MlxException;
import mlx.runtime.feature.Outcome;
import mlx.runtime.model.Card;

/** Validates each candidate, and trains the best on all the rows; of equals, the first. */
public record GridSearch(List<Candidate> candidates, SearchPlan plan) implements Trainer {
  private static final int MOST_SETTINGS = 10_000;
  private static final int MOST_STEPS = 12;

  private record GridPoint(Candidate candidate, Validation.Score score) {}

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

  @Override
  public void check(Outcome outcome) {
    candidates.forEach(candidate -> candidate.check(outcome));
  }

  @Override
  public void check(TrainingSet data, Notes notes) {
    candidates.forEach(candidate -> candidate.check(data, notes));
  }

  @Override
  public Trained train(TrainingSet data, FitContext run) {
    Validation validation =
        new Validation(data, plan, candidates, Validation.DEFAULT_FOLDS, run.seed());
    Function<Candidate, GridPoint> attempt =
        one -> new GridPoint(one, validation.of(one, run).score());
    List<GridPoint> tried = new ArrayList<>();
    try (Progress progress = run.engine().context().progress("validating", candidates.size())) {
      for (Candidate candidate : candidates) {
        tried.addAll(
            candidate.settings().is(Hyperparameter.PENALTY, Hyperparameter.SEARCH)
                ? searchPenalty(candidate, usualPenalty(candidate, validation), attempt)
                : List.of(attempt.apply(candidate)));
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
    List<Card.Trial> trials =
        tried.stream()
            .map(one -> validation.trial(one.candidate(), one.score(), one.equals(best) ? 1 : 0))
            .toList();
    Trained refit = best.candidate().train(data, run);
    return new Trained(refit.members(), refit.settings(), validation.leaderboard(trials));
  }

  /**
   * From the default, multiplies by √10 until two steps bring no gain, and then divides likewise.
   */
  private static List<GridPoint> searchPenalty(
      Candidate candidate, double usual, Function<Candidate, GridPoint> attempt) {
    NavigableMap<Integer, GridPoint> tried = new TreeMap<>();
    GridPoint first = attempt.apply(penalised(candidate, usual, 0));
    tried.put(0, first);
    double best = first.score().loss();
    for (int direction = 1; direction >= -1; direction -= 2) {
      for (int step = 1, misses = 0; step <= MOST_STEPS && misses < 2; step++) {
        GridPoint point = attempt.apply(penalised(candidate, usual, direction * step));
        tried.put(direction * step, point);
        misses = point.score().loss() < best - 1e-5 * Math.abs(best) ? 0 : misses + 1;
        best = Math.min(best, point.score().loss());
      }
    }
    return List.copyOf(tried.descendingMap().values());
  }

  private static double usualPenalty(Candidate candidate, Validation validation) {
    return validation
        .settingsOf(candidate.with(candidate.settings().without(Hyperparameter.PENALTY)))
        .number(Hyperparameter.PENALTY);
  }

  private static Candidate penalised(Candidate candidate, double usual, int step) {
    BigDecimal penalty =
        BigDecimal.valueOf(Math.pow(10, step / 2.0) * usual).round(new MathContext(2));
    return candidate.with(candidate.settings().with(Hyperparameter.PENALTY, penalty.doubleValue()));
  }
}
