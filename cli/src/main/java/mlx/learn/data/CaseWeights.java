package mlx.learn.data;

import mlx.core.Notes;
import mlx.runtime.column.Field;
import mlx.runtime.common.Words;
import mlx.stats.Moments;

/**
 * How the rows' weights are read. Whole numbers are counts, so that a row of weight k is k rows.
 * Others are relative, and are brought to a mean of 1. Either way their sum is the number of cases,
 * which defaults and penalties follow.
 *
 * @param counts whether a column of counts was given
 * @param unit what the given weights were divided by
 * @param lightest the least that one case weighs
 * @param heaviest the most that one case weighs
 */
public record CaseWeights(boolean counts, double unit, double lightest, double heaviest) {
  static final CaseWeights EQUAL = new CaseWeights(false, 1, 1, 1);

  /** Reads the column, and says which reading was taken. */
  static CaseWeights of(Field column, Moments weights, boolean counts, Notes notes) {
    String subject = "the weights in '" + column.name() + "' are ";
    if (counts) {
      notes.note(
          subject
              + "whole numbers, so they are taken as counts, of "
              + Words.count(Math.round(weights.sum()), "case")
              + " in all; if they only say how much rows matter, add --relative-weights");
      return new CaseWeights(true, 1, 1, 1);
    }
    notes.note(subject + "taken as relative, not as counts");
    double mean = weights.mean();
    return new CaseWeights(false, mean, weights.min() / mean, weights.max() / mean);
  }

  /** After each row's weight was multiplied by a factor in this range. */
  CaseWeights times(double least, double most) {
    return new CaseWeights(counts, unit, lightest * least, heaviest * most);
  }

  /** A weight that fewer than this many cases cannot reach. */
  public double ofAtLeast(int cases) {
    return (cases - 1) * heaviest + lightest / 2;
  }
}
