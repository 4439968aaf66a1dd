package mlx.recipe;

import org.apache.spark.sql.catalyst.analysis.UnresolvedFunction;

final class Aggregate {
  static boolean isCalledBy(UnresolvedFunction call) {
    return Sql.name(call).equals("avg");
  }
}
