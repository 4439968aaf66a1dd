package mlx.recipe.split;

import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import mlx.recipe.AggregateFolder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.runtime.column.ColumnType;
import mlx.runtime.recipe.Program.Slot;
import mlx.runtime.step.Sample;
import mlx.runtime.step.Split;
import mlx.spark.SqlExpression;

/** Fits {@code --sample}. */
public final class SampleSpec {
  private SampleSpec() {}

  private static final Pattern FORM = Pattern.compile("(?is)\\s*+(\\S++)(?:\\s++if\\b(.++))?\\s*+");

  /** {@code --sample 'SHARE [if EXPR]'}. */
  public static StepSpec parse(String text, long seed) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw Syntax.malformed("--sample", text, "SHARE, or 'SHARE if EXPR'");
    }
    String where = parts.group(2) == null ? null : parts.group(2).strip();
    Sample sample = new Sample(Syntax.share("--sample", parts.group(1)), where, seed);
    SqlExpression condition = where == null ? null : SqlExpression.withAggregates(where);
    return builder -> {
      SqlExpression frozen = condition == null ? null : AggregateFolder.freeze(builder, condition);
      Supplier<Slot> entrants =
          () ->
              frozen == null
                  ? builder.derive(List.of(), ColumnType.BOOLEAN, in -> true)
                  : builder.test(frozen);
      Slot drawn =
          new HashSplitter(builder, Split.By.RANDOM, null, seed)
              .deal(entrants, List.of(sample.share()), false);
      Slot stays =
          builder.derive(List.of(drawn), ColumnType.BOOLEAN, in -> !Long.valueOf(0).equals(in[0]));
      builder.filter(sample, stays, "--sample");
    };
  }
}
