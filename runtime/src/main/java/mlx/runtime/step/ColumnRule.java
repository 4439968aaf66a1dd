package mlx.runtime.step;

import java.util.List;

/** A rule that computes one column from one, which is usually the column itself. */
interface ColumnRule extends Rule {
  String column();

  default String source() {
    return column();
  }

  @Override
  default List<String> reads() {
    return List.of(source());
  }

  @Override
  default List<String> writes() {
    return List.of(column());
  }
}
