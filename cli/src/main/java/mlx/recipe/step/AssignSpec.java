package mlx.recipe.step;

import java.util.ArrayList;
import java.util.List;
import mlx.recipe.AggregateFolder;
import mlx.recipe.RecipeBuilder;
import mlx.recipe.StepSpec;
import mlx.recipe.Syntax;
import mlx.runtime.column.ColumnType;
import mlx.runtime.step.Assign;
import mlx.runtime.step.Assign.Assignment;
import mlx.spark.SqlExpression;

/** Fits {@code --set} and {@code --set-each}. */
public final class AssignSpec {
  private AssignSpec() {}

  /** {@code --set 'NAME = EXPR'}. */
  public static StepSpec parse(String text) {
    Syntax.Pair sides = sides("--set", text);
    SqlExpression sql = SqlExpression.withAggregates(sides.right());
    return builder -> fit(builder, List.of(sides.left()), List.of(sql));
  }

  /** {@code --set-each COLS 'NAME = EXPR'}. */
  public static StepSpec parseEach(String cols, String text) {
    Syntax.Pair sides = sides("--set-each", text);
    SqlExpression.withAggregates(Template.fill(sides.right(), Template.HOLE));
    return builder -> {
      List<String> each = builder.selectNames(cols);
      if (each.size() > 1 && !sides.left().contains(Template.HOLE)) {
        throw Syntax.malformed(
            "--set-each", text, "COLS with {} in the name, as in '{}_log = ln({})'");
      }
      fit(
          builder,
          each.stream().map(column -> sides.left().replace(Template.HOLE, column)).toList(),
          each.stream()
              .map(column -> SqlExpression.withAggregates(Template.fill(sides.right(), column)))
              .toList());
    };
  }

  private static Syntax.Pair sides(String option, String text) {
    return Syntax.cut(text, '=')
        .filter(sides -> !sides.left().matches("(?s).*[<>!]") && !sides.right().isEmpty())
        .map(sides -> new Syntax.Pair(Syntax.unquote(sides.left()), sides.right()))
        .orElseThrow(() -> Syntax.malformed(option, text, "'NAME = EXPR'"));
  }

  private static void fit(RecipeBuilder builder, List<String> names, List<SqlExpression> written) {
    List<SqlExpression> frozen = AggregateFolder.freeze(builder, written);
    List<Assignment> assignments = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      SqlExpression sql = frozen.get(i);
      ColumnType type = builder.evaluate(sql).kind();
      assignments.add(
          new Assignment(
              names.get(i),
              sql.text(),
              sql.frozenFrom(written.get(i)),
              builder.inputs(sql),
              type,
              builder.typed(sql)));
    }
    builder.add(new Assign(assignments));
  }
}
