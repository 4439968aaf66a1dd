package mlx.runtime.step;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Values;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.common.Words;
import mlx.spark.CatalystCompiler;
import mlx.stats.Moments;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** Standardises columns to a mean of 0 and a sample standard deviation of 1. */
public record Scale(List<Scaling> columns) implements Step {
  /** One column's centre and divisor. A constant column is only centred. */
  record Scaling(String column, double mean, double deviation) implements ColumnRule {
    Scaling {
      Values.check(Double.isFinite(mean) && deviation > 0, "a scale that is not positive");
    }

    @Override
    public Transform bind(CatalystCompiler compiler, List<DataType> types) {
      Values.requireNumeric(column, ColumnType.of(types.get(0)));
      double centre = mean;
      double unit = deviation;
      return Transform.ofValue(
          DataTypes.DoubleType, value -> Values.number((Values.toDouble(value) - centre) / unit));
    }

    @Override
    public Optional<String> alteration(String name) {
      return Optional.of("standardised");
    }
  }

  /** {@code --scale COLS}. */
  public static StepSpec parse(String cols) {
    return draft -> fit(draft, draft.select(cols));
  }

  private static void fit(RecipeBuilder draft, List<Field> fields) {
    fields.forEach(field -> Values.requireNumeric(field.name(), field.type()));
    List<String> names = fields.stream().map(Field::name).toList();
    List<Moments> moments = Moments.of(draft.frame(), draft.slots(names));
    List<Scaling> scalings = new ArrayList<>();
    List<String> constant = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      double mean = moments.get(i).requireMean(names.get(i));
      double deviation = Math.sqrt(moments.get(i).variance(1));
      scalings.add(new Scaling(names.get(i), mean, deviation > 0 ? deviation : 1));
      if (!(deviation > 0)) {
        constant.add(names.get(i));
      }
    }
    draft.add(new Scale(scalings));
    if (!constant.isEmpty()) {
      draft.notes().note("constant, so only centred: " + Words.list(constant));
    }
  }

  @Override
  public List<Scaling> rules() {
    return columns;
  }

  @Override
  public Step only(Predicate<Rule> needed) {
    return new Scale(columns.stream().filter(needed).toList());
  }

  @Override
  public boolean learned() {
    return true;
  }

  @Override
  public List<String> command() {
    return Arguments.recode().add("--scale", Arguments.inputs(columns)).words();
  }

  @Override
  public String describe() {
    return "Standardise "
        + Words.list(
            columns.stream()
                .map(
                    one ->
                        "%s (mean %s, sd %s)"
                            .formatted(
                                one.column, Values.brief(one.mean), Values.brief(one.deviation)))
                .toList());
  }
}
