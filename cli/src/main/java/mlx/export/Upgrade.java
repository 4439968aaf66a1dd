package mlx.export;

import java.util.ArrayList;
import java.util.List;
import mlx.runtime.column.CellType;
import mlx.runtime.model.Member;
import mlx.runtime.model.Model;
import mlx.runtime.recipe.Recipe;
import mlx.runtime.step.Assign;
import mlx.runtime.step.Step;
import mlx.runtime.step.TypedExpression;
import mlx.spark.CatalystCompiler;
import mlx.spark.SqlExpression;

/** Gives the expressions of format 1, which were stored as text alone, their typed trees. */
public final class Upgrade {
  private Upgrade() {}

  /** The same model, with the same scores. Spark starts only if there is an expression to type. */
  public static Model of(Model model, CatalystCompiler compiler) {
    return new Model(
        model.name(),
        model.outcome(),
        model.labelType(),
        model.card(),
        model.members().stream().map(member -> of(member, compiler)).toList(),
        model.profile(),
        model.output());
  }

  private static Member of(Member member, CatalystCompiler compiler) {
    Recipe old = member.recipe();
    List<Step> steps = new ArrayList<>(old.steps());
    steps.replaceAll(
        step ->
            step instanceof Assign set
                ? new Assign(set.columns().stream().map(one -> typed(one, compiler)).toList())
                : step);
    return new Member(
        member.name(),
        member.weight(),
        member.format(),
        member.objective(),
        member.command(),
        new Recipe(old.reading(), steps).history(),
        member.target(),
        member.transform(),
        member.features(),
        member.scorer(),
        member.importance(),
        member.trainedOn());
  }

  private static Assign.Assignment typed(Assign.Assignment old, CatalystCompiler compiler) {
    if (old.typed() != null) {
      return old;
    }
    // Format 1 did not keep the types within a nested column.
    TypedExpression typed =
        old.inputs().stream().allMatch(input -> input.type().isScalar())
            ? compiler.store(
                SqlExpression.scalar(old.sql()),
                old.reads(),
                old.inputs().stream().map(input -> CellType.of(input.type())).toList())
            : new TypedExpression(null, null, "a nested value");
    return new Assign.Assignment(
        old.column(), old.sql(), old.written(), old.inputs(), old.type(), typed);
  }
}
