package mlx.view;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import mlx.table.Cells;
import org.jspecify.annotations.Nullable;

/** The decimals that a column's numbers are all shown with, so that their points line up. */
record Rounding(int decimals) {
  private static final int USUAL_DECIMALS = 4;
  private static final int MOST_DECIMALS = 6;
  private static final int SIGNIFICANT = 3;
  private static final double TINY = 1e-4;
  private static final double HUGE = 1e15;

  /** As few decimals as show every number exactly; else four, or more for small numbers. */
  static Rounding of(List<@Nullable Object> cells) {
    int decimals = 0;
    for (Object cell : cells) {
      if (cell instanceof Double number && isPlain(number)) {
        BigDecimal exact = BigDecimal.valueOf(number).stripTrailingZeros();
        int leadingZeros = exact.scale() - exact.precision();
        int enough = Math.min(MOST_DECIMALS, Math.max(USUAL_DECIMALS, leadingZeros + SIGNIFICANT));
        decimals = Math.max(decimals, Math.min(exact.scale(), enough));
      }
    }
    return new Rounding(decimals);
  }

  private static boolean isPlain(double number) {
    return number == 0 || (Math.abs(number) >= TINY && Math.abs(number) < HUGE);
  }

  String format(Object cell) {
    if (cell instanceof Double number && Double.isFinite(number)) {
      return isPlain(number)
          ? BigDecimal.valueOf(number).setScale(decimals, RoundingMode.HALF_UP).toPlainString()
          : String.format(Locale.ROOT, "%.2e", number);
    }
    return Cells.text(cell);
  }
}
