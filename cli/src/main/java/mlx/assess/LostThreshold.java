package mlx.assess;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Iterator;
import java.util.List;
import mlx.core.Notes;
import mlx.metric.LabelReader;
import mlx.runtime.feature.Outcome;
import mlx.spark.RowPartitions;
import mlx.stats.Group;
import mlx.table.Columns;
import mlx.table.Table;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** Works out the threshold behind a table of predictions that has lost its footer. */
final class LostThreshold {
  /** The highest score that was called negative, and the lowest that was called positive. */
  private record Gap(double below, double above) implements Serializable {}

  private LostThreshold() {}

  /** The usual threshold if it gives the table's predictions, and otherwise one that does. */
  static double recover(Table table, Outcome outcome, Notes notes) {
    String score = outcome.probabilityColumns().get(outcome.positiveIndex());
    Dataset<Row> pairs =
        table
            .dataset()
            .select(
                Columns.col(Outcome.PREDICTION), Columns.col(score).try_cast(DataTypes.DoubleType));
    DataType type = pairs.schema().fields()[0].dataType();
    List<Gap> gaps = RowPartitions.map(pairs, rows -> gap(rows, type, outcome));
    double below = gaps.stream().mapToDouble(Gap::below).max().orElse(0);
    double above = gaps.stream().mapToDouble(Gap::above).min().orElse(1);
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

  private static Gap gap(Iterator<InternalRow> rows, DataType type, Outcome outcome) {
    double below = Double.NEGATIVE_INFINITY;
    double above = Double.POSITIVE_INFINITY;
    while (rows.hasNext()) {
      InternalRow row = rows.next();
      if (!row.isNullAt(0) && !row.isNullAt(1) && Double.isFinite(row.getDouble(1))) {
        String label = new Group(LabelReader.cell(row, 0, type)).label();
        if (LabelReader.classOf(label, outcome.classes()) == outcome.positiveIndex()) {
          above = Math.min(above, row.getDouble(1));
        } else {
          below = Math.max(below, row.getDouble(1));
        }
      }
    }
    return new Gap(below, above);
  }
}
