package mlx.runtime.model;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import mlx.runtime.column.Batch;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.feature.Feature;
import mlx.runtime.feature.Outcome;
import mlx.runtime.scorer.Scorer;
import org.jspecify.annotations.Nullable;

/**
 * Conformal intervals for a number: the estimate, plus the row's spread times a low and a high
 * quantile of the errors on held-out rows.
 *
 * @param errors actual less estimate, over the spread, rising; a new row's is equally likely to
 *     fall in each of the gaps that they leave
 * @param spread null if it is 1 for every row
 * @param nonNegative whether no held-out value was below 0, so that intervals stop there
 */
public record Intervals(
    double[] errors,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Spread spread,
    boolean nonNegative)
    implements Serializable {

  /**
   * How far the model is expected to err on a row.
   *
   * @param scorer of the first member's features and, after them, the estimate
   * @param least what its result is raised to
   */
  public record Spread(Scorer scorer, double least) implements Serializable {
    /** The scorer's features, given the first member's. */
    public static List<Feature> features(List<Feature> member) {
      Feature estimate = Feature.number(new Field(Outcome.PREDICTION, ColumnType.NUMBER));
      return Stream.concat(member.stream(), Stream.of(estimate)).toList();
    }

    /** The scorer's input, given the first member's. */
    public static Batch input(Batch member, double[] estimates) {
      return member.with(List.of(new NumberColumn(estimates)));
    }

    /** Gets ready to give the spread of each row of an {@link #input}. */
    public Scorer.Compiled compile(List<Feature> member) {
      Scorer.Compiled compiled = scorer.compile(features(member), 1);
      return input ->
          Arrays.stream(compiled.score(input)).map(each -> Math.max(least, each)).toArray();
    }
  }

  /** The highest level that so many errors can vouch for. */
  public double highestLevel() {
    return 1 - 2.0 / (errors.length + 1);
  }

  /** Whether the level is at most the {@link #highestLevel}. */
  public boolean reaches(double level) {
    return outside(level) > 0;
  }

  /** How many of the gaps are left out at either end. The margin is for 1 - 0.9 being below 0.1. */
  private int outside(double level) {
    return (int) ((errors.length + 1) * (1 - level) / 2 + 1e-9);
  }

  /** What the spread is multiplied by at the low end. The estimate is always inside. */
  public double lowFactor(double level) {
    return Math.min(0, errors[outside(level) - 1]);
  }

  public double highFactor(double level) {
    return Math.max(0, errors[errors.length - outside(level)]);
  }

  public double low(double level, double estimate, double rowSpread) {
    double low = estimate + rowSpread * lowFactor(level);
    return nonNegative && estimate >= 0 ? Math.max(0, low) : low;
  }

  public double high(double level, double estimate, double rowSpread) {
    return estimate + rowSpread * highFactor(level);
  }
}
