package mlx.metric;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;

/**
 * A row that was predicted badly.
 *
 * @param row its number in the table
 * @param actual its value, or the position of its class, or {@link ScoreBlock#OUTSIDE}
 * @param prediction the estimate, or the position of the predicted class
 * @param probability what the actual class was given; NaN for a number
 * @param loss its log loss, or its absolute error, whatever its weight
 */
public record WorstRow(long row, double actual, double prediction, double probability, double loss)
    implements Serializable {
  private static final Comparator<WorstRow> WORST_FIRST =
      Comparator.comparingDouble(WorstRow::loss).reversed().thenComparingLong(WorstRow::row);

  static List<WorstRow> of(ScoreBlock block, Outcome outcome, int count) {
    double[] losses =
        IntStream.range(0, block.size())
            .mapToDouble(row -> LossMetrics.of(outcome, block, row))
            .toArray();
    double least =
        Arrays.stream(losses)
            .sorted()
            .skip(Math.max(0, losses.length - count))
            .findFirst()
            .orElse(0);
    return IntStream.range(0, losses.length)
        .filter(row -> losses[row] >= least)
        .mapToObj(row -> at(block, outcome, row, losses[row]))
        .sorted(WORST_FIRST)
        .limit(count)
        .toList();
  }

  static List<WorstRow> of(List<WorstRow> one, List<WorstRow> other, int count) {
    return Stream.concat(one.stream(), other.stream()).sorted(WORST_FIRST).limit(count).toList();
  }

  private static WorstRow at(ScoreBlock block, Outcome outcome, int row, double loss) {
    long number = Objects.requireNonNull(block.rows())[row];
    double actual = block.actual()[row];
    if (outcome.task() == Task.REGRESS) {
      return new WorstRow(number, actual, block.scores()[row], Double.NaN, loss);
    }
    int first = row * outcome.width();
    double given = actual == ScoreBlock.OUTSIDE ? 0 : block.scores()[first + (int) actual];
    return new WorstRow(number, actual, outcome.decide(block.scores(), first), given, loss);
  }
}
