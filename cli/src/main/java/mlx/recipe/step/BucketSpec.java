package mlx.recipe.step;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import mlx.recipe.FitErrors;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.parse.ValueParser;
import mlx.runtime.step.Bucket;
import mlx.runtime.step.TypeChecks;
import mlx.stats.Moments;

/** Fits {@code --bucket}. */
public final class BucketSpec {
  private BucketSpec() {}

  private static final String FORM = "NEW=COL:1,2,5 with rising cuts, or NEW=COL:q4 for quartiles";
  private static final int MOST_QUANTILES = 1000;

  /** {@code --bucket [NEW=]COL:CUTS}. */
  public static StepSpec parse(String text) {
    int colon = text.lastIndexOf(':');
    if (colon < 1) {
      throw Syntax.malformed("--bucket", text, FORM);
    }
    Optional<Syntax.Pair> names = Syntax.cut(text.substring(0, colon), '=');
    String col = names.map(Syntax.Pair::right).orElse(text.substring(0, colon));
    String spec = text.substring(colon + 1).strip();
    Integer quantiles = spec.matches("q\\d{1,4}") ? Integer.valueOf(spec.substring(1)) : null;
    List<Double> given =
        Arrays.stream(spec.split(",", -1))
            .filter(cut -> !cut.strip().matches("(?i)[-+]?inf(inity)?"))
            .map(cut -> NumberColumn.toDouble(ValueParser.ISO.parse(cut, ColumnType.NUMBER)) + 0.0)
            .toList();
    if (quantiles == null ? !Bucket.rise(given) : quantiles < 2 || quantiles > MOST_QUANTILES) {
      throw Syntax.malformed("--bucket", text, FORM);
    }
    return builder -> {
      Field field = builder.field(col);
      TypeChecks.requireNumeric(field.name(), field.type());
      String name = names.map(pair -> Syntax.unquote(pair.left())).orElse(field.name());
      List<Double> cuts = quantiles == null ? given : learn(builder, field.name(), quantiles);
      builder.add(new Bucket(name, field.name(), cuts, quantiles));
    };
  }

  private static List<Double> learn(RecipeBuilder builder, String source, int parts) {
    double[] shares =
        IntStream.rangeClosed(0, parts).mapToDouble(i -> (double) i / parts).toArray();
    double[] found = builder.quantiles(List.of(builder.slot(source)), shares)[0];
    // A cut at its least value keeps all of a constant in one interval.
    DoubleStream inner =
        Moments.isConstant(found[0], found[parts])
            ? DoubleStream.of(found[0])
            : Arrays.stream(found, 1, parts);
    List<Double> cuts = inner.filter(Double::isFinite).sorted().distinct().boxed().toList();
    if (cuts.isEmpty()) {
      throw FitErrors.noValues(source);
    }
    if (cuts.size() < parts - 1) {
      builder
          .notes()
          .note(
              "%s has many equal values, so it is cut into %d intervals, not %d"
                  .formatted(source, cuts.size() + 1, parts));
    }
    return cuts;
  }
}
