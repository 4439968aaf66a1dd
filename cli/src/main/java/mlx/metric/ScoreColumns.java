package mlx.metric;

import java.util.List;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/**
 * Where a table keeps the truth and the predictions.
 *
 * @param scores the columns of scores, as the form describes
 */
public record ScoreColumns(String actual, Form form, List<String> scores) {
  /** How predictions are given. */
  public enum Form {
    /** A probability for each class in order, or the estimate of a regression. */
    EVERY_CLASS,
    /** One score, which rises with the positive class. It need not be a probability. */
    POSITIVE_CLASS,
    /** The probability of the class that is not positive. */
    NEGATIVE_CLASS,
    /** The predicted label alone. */
    LABEL
  }

  /** The columns that {@code predict} writes. */
  public static ScoreColumns predicted(Outcome outcome, String actual) {
    return new ScoreColumns(
        actual,
        Form.EVERY_CLASS,
        outcome.task() == Task.REGRESS
            ? List.of(Outcome.PREDICTION)
            : outcome.probabilityColumns());
  }
}
