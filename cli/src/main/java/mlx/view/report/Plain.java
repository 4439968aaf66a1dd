package mlx.view.report;

import java.util.Locale;
import mlx.chart.Unit;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import mlx.runtime.feature.Outcome;
import mlx.runtime.feature.Task;
import mlx.table.Cells;
import mlx.view.TextTable;
import org.jspecify.annotations.Nullable;

/** Numbers as they are written in a sentence. */
final class Plain {
  static final String UNDEFINED = "–";

  private static final int LONGEST_CELL = 60;

  private Plain() {}

  /** Two digits, but "nearly all" is never rounded to "all". */
  static String percent(double share) {
    if (!Double.isFinite(share)) {
      return UNDEFINED;
    } else if (share > 0.999 && share < 1) {
      return "over 99.9%";
    } else if (share > 0 && share < 1e-5) {
      return "under 0.001%";
    }
    return Unit.digits(100 * share, share > 0.99 ? 3 : 2, true) + "%";
  }

  static String number(double value) {
    return Double.isFinite(value) ? Unit.brief(value) : UNDEFINED;
  }

  static String count(double rows) {
    return String.format(Locale.ROOT, "%,.0f", rows);
  }

  static String rows(double rows) {
    return Words.count(Math.round(rows), "row");
  }

  static String threshold(double value) {
    return Unit.digits(value, value > 0.99 ? 7 : 4, false);
  }

  /** A prediction or a mean of the truth: an amount, or else a probability. */
  static String score(Outcome outcome, double value) {
    return outcome.task() == Task.REGRESS ? number(value) : percent(value);
  }

  /** A value from the user's table, cut short if it is long. */
  static String cell(@Nullable Object cell) {
    return cell == null
        ? ""
        : cell instanceof Double number
            ? Labels.brief(number)
            : TextTable.cut(Cells.text(cell), LONGEST_CELL);
  }

  /** The same within a sentence, where text needs quotes to stand out. */
  static String quoted(@Nullable Object cell) {
    return cell instanceof String ? "“" + cell(cell) + "”" : cell(cell);
  }

  /** The class at a position, in quotes. */
  static String label(Outcome outcome, int position) {
    return quoted(outcome.spell(outcome.classes().get(position)));
  }

  /** What is predicted, as in "churn = Yes" or "price". */
  static String target(Outcome outcome) {
    return outcome.target() + (outcome.twoClasses() ? " = " + outcome.speltPositive() : "");
  }
}
