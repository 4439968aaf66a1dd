package mlx.recipe;

/** An option that has been understood, and waits for a table to learn from and to change. */
@FunctionalInterface
public interface StepSpec {
  void applyTo(RecipeBuilder builder);
}
