package mlx.runtime.step;

import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.recipe.AggregateFolder;
import mlx.recipe.Faults;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.recipe.Values;
import mlx.recipe.split.HashSplitter;
import mlx.runtime.column.ColumnType;
import mlx.runtime.recipe.Slot;
import mlx.spark.SqlExpression;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a random share of the rows, exact to one row.
 *
 * @param where if given, only the rows that meet it are sampled, and all others are kept
 */
public record Sample(double share, @Nullable String where, long seed) implements RowFilter {
  private static final Pattern FORM = Pattern.compile("(?is)\\s*+(\\S++)(?:\\s++if\\b(.++))?\\s*+");

  /** {@code --sample 'SHARE [if EXPR]'}. */
  public static StepSpec parse(String text, long seed) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw Syntax.malformed("--sample", text, "SHARE, or 'SHARE if EXPR'");
    }
    String where = parts.group(2) == null ? null : parts.group(2).strip();
    Sample sample = new Sample(Syntax.share("--sample", parts.group(1)), where, seed);
    SqlExpression condition =
        SqlExpression.withAggregates(Objects.requireNonNullElse(where, "true"));
    return draft -> sample.draw(draft, AggregateFolder.freeze(draft, condition));
  }

  private void draw(RecipeBuilder draft, SqlExpression condition) {
    HashSplitter lottery = new HashSplitter(draft, Split.By.RANDOM, null, seed);
    Slot drawn = lottery.deal(() -> draft.test(condition), List.of(share), false);
    Slot stays =
        draft.derive(List.of(drawn), ColumnType.BOOLEAN, in -> !Long.valueOf(0).equals(in[0]));
    draft.filter(this, stays, "--sample");
  }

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
    String rows = where == null ? "" : " where " + Faults.shorten(where) + ", and all others";
    return "Keep a random "
        + Values.brief(100 * share)
        + "% of the rows"
        + rows
        + ", with seed "
        + seed;
  }
}
