package mlx.recipe.step;

import java.util.ArrayList;
import java.util.List;
import mlx.recipe.FitErrors;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.runtime.column.Field;
import mlx.runtime.common.Words;
import mlx.runtime.step.Scale;
import mlx.runtime.step.Scale.Scaling;
import mlx.runtime.step.TypeChecks;
import mlx.stats.Moments;

/** Fits {@code --scale}. */
public final class ScaleSpec {
  private ScaleSpec() {}

  /** {@code --scale COLS}. */
  public static StepSpec parse(String cols) {
    return builder -> fit(builder, builder.select(cols));
  }

  private static void fit(RecipeBuilder builder, List<Field> fields) {
    fields.forEach(field -> TypeChecks.requireNumeric(field.name(), field.type()));
    List<String> names = fields.stream().map(Field::name).toList();
    List<Moments> moments = builder.moments(builder.slots(names));
    List<Scaling> scalings = new ArrayList<>();
    List<String> constant = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      Moments column = moments.get(i);
      double mean = FitErrors.requireMean(column, names.get(i));
      double deviation = column.isConstant() ? 0 : Math.sqrt(column.variance(1));
      if (deviation > 0) {
        scalings.add(new Scaling(names.get(i), mean, deviation, null));
      } else {
        double noise = column.max() - column.min();
        scalings.add(new Scaling(names.get(i), mean, 1, noise > 0 ? noise : null));
        constant.add(names.get(i));
      }
    }
    builder.add(new Scale(scalings));
    if (!constant.isEmpty()) {
      builder.notes().note("constant, so only centred: " + Words.list(constant));
    }
  }
}
