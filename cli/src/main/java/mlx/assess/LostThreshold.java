package mlx.assess;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Iterator;
import java.util.List;
import mlx.core.Notes;
import mlx.metric.ScoreBlock;
import mlx.metric.ScoreReader;
import mlx.runtime.column.Column;
import mlx.runtime.feature.Outcome;
import mlx.stats.GroupedTable;
import mlx.table.Table;

/** Works out the threshold behind a table of predictions that has lost its footer. */
final class LostThreshold {
  /** The highest score that was called negative, and the lowest that was called positive. */
  private record Margin(double below, double above) implements Serializable {}

  private LostThreshold() {}

  /** The usual threshold if it gives the table's predictions, and otherwise one that does. */
  static double recover(Table table, Outcome outcome, Notes notes) {
    String score = outcome.probabilityColumns().get(outcome.positiveIndex());
    Margin margin =
        GroupedTable.by(table, Outcome.PREDICTION)
            .reduce(
                List.of(score),
                rows -> margin(rows, outcome),
                (one, other) ->
                    new Margin(Math.max(one.below, other.below), Math.min(one.above, other.above)));
    double below = margin.below;
    double above = margin.above;
    double usual = Outcome.DEFAULT_THRESHOLD;
    if (below < usual && usual <= above) {
      return usual;
    }
    if (below >= above) {
      notes.warn(
          "no threshold on "
              + score
              + " gives the column 'prediction', so it is ignored and "
              + usual
              + " is used");
      return usual;
    }
    double threshold = roundest(below, Math.min(1, above));
    notes.note(
        "the predictions were not made at "
            + usual
            + "; using "
            + threshold
            + ", which gives the same ones");
    return threshold;
  }

  /** The number with fewest digits that is above one bound and not above the other. */
  private static double roundest(double below, double above) {
    for (int digits = 1; digits < 17; digits++) {
      double rounded = BigDecimal.valueOf(above).setScale(digits, RoundingMode.FLOOR).doubleValue();
      if (rounded > below) {
        return rounded;
      }
    }
    return above;
  }

  private static Margin margin(Iterator<GroupedTable.GroupRows> batches, Outcome outcome) {
    double below = Double.NEGATIVE_INFINITY;
    double above = Double.POSITIVE_INFINITY;
    while (batches.hasNext()) {
      GroupedTable.GroupRows rows = batches.next();
      boolean positive =
          ScoreBlock.classOf(rows.group().label(), outcome.classes()) == outcome.positiveIndex();
      Column scores = ScoreReader.numbers(rows.batch().column(0));
      for (int row = 0; row < scores.size() && rows.group().value() != null; row++) {
        double score = scores.number(row);
        if (Double.isFinite(score)) {
          above = positive ? Math.min(above, score) : above;
          below = positive ? below : Math.max(below, score);
        }
      }
    }
    return new Margin(below, above);
  }
}
