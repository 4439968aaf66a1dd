package mlx.runtime.recipe;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import mlx.runtime.feature.Feature;
import mlx.runtime.parse.BooleanSpelling;
import mlx.runtime.recipe.Lineage.Node;
import mlx.runtime.step.Index;
import mlx.runtime.step.Scale;
import mlx.runtime.step.Terms;
import org.jspecify.annotations.Nullable;

/**
 * What the numbers in a prepared column stand for, in the user's own terms.
 *
 * @param name its own, or for a 0/1 column of {@code index --one-hot} that of the category
 * @param flagged the level that such a 0/1 column stands for
 * @param codes the name of each code, if {@code index} gave them
 * @param mean what standardising took away, and {@code deviation} what it divided by
 * @param terms what the positions of a sparse column stand for
 */
public record ColumnMeaning(
    String name,
    @Nullable String flagged,
    List<String> codes,
    double mean,
    double deviation,
    @Nullable Terms terms,
    BooleanSpelling spelling)
    implements Serializable {

  public static ColumnMeaning of(Recipe recipe, String column) {
    Node node = recipe.lineage().of(column);
    double mean = 0;
    double deviation = 1;
    while (node.rule().orElse(null) instanceof Scale.Scaling scaling) {
      mean = mean * scaling.deviation() + scaling.mean();
      deviation *= scaling.deviation();
      node = node.inputs().get(0);
    }
    String source = column;
    String flagged = null;
    if (node.rule().orElse(null) instanceof Index.Coding coding) {
      source = coding.source();
      flagged = coding.oneHot().isEmpty() ? null : coding.levelOf(node.output);
    }
    return new ColumnMeaning(
        flagged == null ? column : source,
        flagged,
        recipe.levels(column).orElse(List.of()),
        mean,
        deviation,
        recipe.terms(column).orElse(null),
        recipe.booleanSpelling(source).orElse(BooleanSpelling.USUAL));
  }

  /** A level of the prepared column as the user knows it. */
  public String level(String prepared) {
    String name = Feature.levelName(prepared, codes);
    return name.equals("true") || name.equals("false") ? spelling.spell(name.equals("true")) : name;
  }

  /** A number as it was before it was standardised, without the noise of that arithmetic. */
  public double unscaled(double prepared) {
    if ((mean == 0 && deviation == 1) || !Double.isFinite(prepared * deviation + mean)) {
      return prepared;
    }
    int decimals = 12 - (int) Math.log10(Math.abs(mean) + deviation);
    return BigDecimal.valueOf(prepared * deviation + mean)
        .setScale(decimals, RoundingMode.HALF_EVEN)
        .doubleValue();
  }

  public double scaled(double own) {
    return (own - mean) / deviation;
  }
}
