package mlx.runtime.step;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import mlx.recipe.Faults;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Words;
import mlx.spark.CatalystCompiler;
import mlx.stats.Quantiles;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a number into labelled intervals that are closed on the left. The outer two are endless, so
 * every value has one.
 *
 * @param quantiles how many equal parts were asked for, if the cuts were learned
 */
public record Bucket(String column, String source, List<Double> cuts, @Nullable Integer quantiles)
    implements Step, ColumnRule {
  private static final String FORM = "NEW=COL:1,2,5 with rising cuts, or NEW=COL:q4 for quartiles";
  private static final int MOST_QUANTILES = 1000;
  private static final int FEWEST_DIGITS = 6;
  private static final int MOST_DIGITS = 17;

  public Bucket {
    Values.check(rise(cuts), "cuts that do not rise");
  }

  private static boolean rise(List<Double> cuts) {
    return !cuts.isEmpty()
        && cuts.stream().allMatch(Double::isFinite)
        && IntStream.range(1, cuts.size()).allMatch(i -> cuts.get(i - 1) < cuts.get(i));
  }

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
            .map(cut -> Values.toDouble(Values.parse(cut, ColumnType.NUMBER)) + 0.0)
            .toList();
    if (quantiles == null ? !rise(given) : quantiles < 2 || quantiles > MOST_QUANTILES) {
      throw Syntax.malformed("--bucket", text, FORM);
    }
    return draft -> {
      Field field = draft.field(col);
      Values.requireNumeric(field.name(), field.type());
      String name = names.map(pair -> Syntax.unquote(pair.left())).orElse(field.name());
      List<Double> cuts = quantiles == null ? given : learn(draft, field.name(), quantiles);
      draft.add(new Bucket(name, field.name(), cuts, quantiles));
    };
  }

  private static List<Double> learn(RecipeBuilder draft, String source, int parts) {
    double[] shares = IntStream.range(1, parts).mapToDouble(i -> (double) i / parts).toArray();
    double[] found = Quantiles.quantiles(draft.frame(), List.of(draft.slot(source)), shares)[0];
    List<Double> cuts =
        Arrays.stream(found).filter(Double::isFinite).sorted().distinct().boxed().toList();
    if (cuts.isEmpty()) {
      throw Faults.noValues(source);
    }
    if (cuts.size() < shares.length) {
      draft
          .notes()
          .note(
              "%s has many equal values, so it is cut into %d intervals, not %d"
                  .formatted(source, cuts.size() + 1, parts));
    }
    return cuts;
  }

  /** Learned cuts are rounded in labels, as far as leaves them distinct. */
  private List<String> bounds() {
    for (int digits = quantiles == null ? MOST_DIGITS : FEWEST_DIGITS; ; digits++) {
      MathContext precision = new MathContext(digits);
      List<String> bounds =
          cuts.stream()
              .map(
                  cut ->
                      Values.isWhole(cut)
                          ? BigDecimal.valueOf(cut)
                          : BigDecimal.valueOf(cut).round(precision))
              .map(cut -> cut.stripTrailingZeros().toPlainString())
              .toList();
      if (digits >= MOST_DIGITS || bounds.stream().distinct().count() == bounds.size()) {
        return bounds;
      }
    }
  }

  @Override
  public Transform bind(CatalystCompiler compiler, List<DataType> types) {
    Values.requireNumeric(source, ColumnType.of(types.get(0)));
    double[] edges = cuts.stream().mapToDouble(Double::doubleValue).toArray();
    List<String> bounds = bounds();
    UTF8String[] labels = new UTF8String[edges.length + 1];
    for (int i = 0; i < labels.length; i++) {
      String from = i == 0 ? "(-inf" : "[" + bounds.get(i - 1);
      labels[i] =
          UTF8String.fromString(from + ", " + (i == edges.length ? "inf" : bounds.get(i)) + ")");
    }
    return Transform.ofValue(
        DataTypes.StringType,
        value -> {
          int at = Arrays.binarySearch(edges, Values.toDouble(value) + 0.0);
          return labels[at >= 0 ? at + 1 : ~at];
        });
  }

  @Override
  public List<Bucket> rules() {
    return List.of(this);
  }

  @Override
  public boolean learned() {
    return quantiles != null;
  }

  @Override
  public List<String> command() {
    String at = learned() ? "q" + quantiles : String.join(",", bounds());
    return Arguments.recode()
        .add("--bucket", Arguments.name(column) + "=" + Arguments.name(source) + ":" + at)
        .words();
  }

  @Override
  public String describe() {
    return "Cut "
        + source
        + " at "
        + (learned() ? "its quantiles " : "")
        + Words.list(bounds())
        + (column.equals(source) ? "" : " to make " + column);
  }
}
