package mlx.runtime.step;

import java.math.BigDecimal;
import java.util.List;
import mlx.runtime.common.Labels;
import mlx.runtime.common.Words;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a random share of the rows, exact to one row.
 *
 * @param where if given, only the rows that meet it are sampled, and all others are kept
 */
public record Sample(double share, @Nullable String where, long seed) implements RowFilter {
  @Override
  public List<String> reads() {
    return List.of();
  }

  @Override
  public List<String> command() {
    String asked =
        BigDecimal.valueOf(share).toPlainString() + (where == null ? "" : " if " + where);
    return Arguments.recode().add("--sample", asked).seed(seed).words();
  }

  @Override
  public String describe() {
    String rows = where == null ? "" : " where " + Words.shorten(where) + ", and all others";
    return "Keep a random "
        + Labels.brief(100 * share)
        + "% of the rows"
        + rows
        + ", with seed "
        + seed;
  }
}
