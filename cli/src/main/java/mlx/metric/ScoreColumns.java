package mlx.metric;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import mlx.runtime.column.Field;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;

/**
 * Where a table keeps the truth and the predictions.
 *
 * @param scores the columns of scores, as the form describes
 * @param bounds the low and the high end of intervals, or none
 */
public record ScoreColumns(
    String actual, Form form, List<String> scores, List<String> bounds, @Nullable String weight)
    implements Serializable {
  public ScoreColumns(String actual, Form form, List<String> scores) {
    this(actual, form, scores, List.of(), null);
  }

  public ScoreColumns with(List<String> otherBounds, @Nullable String otherWeight) {
    return new ScoreColumns(actual, form, scores, otherBounds, otherWeight);
  }

  /** The columns to read: the truth, the scores, the bounds, the weight, and the row's number. */
  List<String> names() {
    return Stream.of(
            Stream.of(actual),
            scores.stream(),
            bounds.stream(),
            Stream.ofNullable(weight),
            Stream.of(Field.ROW))
        .flatMap(names -> names)
        .toList();
  }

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
