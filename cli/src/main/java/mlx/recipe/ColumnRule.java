package mlx.recipe;

import java.util.List;

/** A rule that replaces one column with a function of itself. */
interface ColumnRule extends Rule {
  String column();

  @Override
  default List<String> reads() {
    return List.of(column());
  }

  @Override
  default List<String> writes() {
    return List.of(column());
  }
}
