package mlx.runtime.step;

import java.io.Serializable;
import java.util.List;
import mlx.runtime.column.CellType;
import mlx.runtime.common.MlxException;
import mlx.runtime.common.Words;

/** Runs the SQL that has no stored tree. Only Spark's Catalyst can, so the library has none. */
public interface ExpressionCompiler {
  /** In place of an operand's position, for the whole expression. */
  int WHOLE = -1;

  /** For the library, which refuses a model that is not portable before it binds any rule. */
  ExpressionCompiler NONE =
      new ExpressionCompiler() {
        @Override
        public Callable compile(String sql, int operand, List<String> reads, List<CellType> types) {
          throw refused(sql);
        }

        @Override
        public List<List<String>> operands(String sql, List<String> columns) {
          throw refused(sql);
        }
      };

  /** A function of a row's cells, and the type of its result. */
  record Callable(CellType type, Transform.OfRow function) implements Serializable {}

  /** The expression, or one operand of its outermost ANDs, over columns of these types. */
  Callable compile(String sql, int operand, List<String> reads, List<CellType> types);

  /** The columns that each operand of the outermost ANDs reads. */
  List<List<String>> operands(String sql, List<String> columns);

  private static MlxException refused(String sql) {
    return MlxException.badData(
        "'" + Words.shorten(sql) + "' needs Spark", "Score with mlx predict.");
  }
}
