package mlx.metric;

import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import mlx.runtime.feature.Task;
import org.jspecify.annotations.Nullable;

/**
 * Rows with neighbouring scores, and what really became of them.
 *
 * @param bin the band's number, from 1 for the lowest scores
 * @param rate the share of positives; or the mean actual value, with no interval; or with more than
 *     two classes and none in focus, the share predicted rightly
 */
public record Band(
    int bin, double rows, double minScore, double maxScore, double meanScore, Estimate rate) {

  /** The band in order, under its keys in JSON and tables. */
  public Map<String, @Nullable Object> cells(Task task) {
    Map<String, @Nullable Object> cells = new LinkedHashMap<>();
    cells.put("bin", (long) bin);
    cells.put("rows", Estimate.count(rows));
    cells.put("min_score", minScore);
    cells.put("max_score", maxScore);
    cells.put("mean_score", meanScore);
    if (task == Task.REGRESS) {
      cells.put("mean_actual", rate.value());
    } else {
      cells.put("rate", rate.value());
      cells.put("rate_low", rate.low());
      cells.put("rate_high", rate.high());
    }
    return cells;
  }

  /** How scores are cut into bands. */
  public enum Spacing {
    /** Equal numbers of rows, as nearly as ties allow. */
    EQUAL_ROWS,
    /** Equal parts of the range from 0 to 1, closed on the left. */
    EQUAL_WIDTH
  }

  /** One band's sums over a segment. */
  record BandSums(ClassTotals totals, double min, double max, double scores)
      implements Serializable {
    BandSums plus(BandSums other) {
      return new BandSums(
          totals.plus(other.totals),
          Math.min(min, other.min),
          Math.max(max, other.max),
          scores + other.scores);
    }

    Band finish(int bin, Task task, double worth) {
      double rows = totals.rows();
      Estimate rate =
          task == Task.REGRESS
              ? Estimate.alone(totals.hits() / rows)
              : Estimate.share(totals.hits() * worth, rows * worth);
      return new Band(bin, rows, min, max, scores / rows, rate);
    }
  }

  static Map<Integer, BandSums> parts(Segment segment, int bands, Spacing cut) {
    Map<Integer, BandSums> parts = new HashMap<>();
    TiedScores run = segment.run();
    double below = segment.all().rows() - segment.above().rows();
    for (int i = 0; i < run.size(); i++) {
      double score = run.scores()[i];
      double rows = run.rows()[i];
      below -= rows;
      // Tied rows stay together, in the band of their middle rank.
      long index =
          cut == Spacing.EQUAL_ROWS
              ? (long) ((2 * below + rows) * bands / (2 * segment.all().rows()))
              : widthIndex(score, bands);
      parts.merge(
          (int) index + 1,
          new BandSums(new ClassTotals(rows, run.hits()[i]), score, score, score * rows),
          BandSums::plus);
    }
    return parts;
  }

  /** Compares with the edge itself, because 0.29 * 100 is less than 29. */
  static long widthIndex(double score, int bands) {
    long nearest = Math.round(score * bands);
    return Math.min(bands - 1, score >= (double) nearest / bands ? nearest : nearest - 1);
  }
}
