package mlx.runtime.step;

import java.util.List;

/** A step that only drops rows. It is recorded but not replayed: every row gets a score. */
public interface RowFilter extends Step {
  /** The columns that decided which rows stayed. */
  List<String> reads();

  /** Tests that a row had to pass, each giving one boolean. A random choice has none. */
  default List<? extends Rule> conditions(ExpressionCompiler compiler) {
    return List.of();
  }
}
