package mlx.runtime.step;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import mlx.runtime.column.CellType;
import mlx.runtime.column.ColumnType;
import mlx.runtime.column.Field;
import mlx.runtime.column.NumberColumn;
import mlx.runtime.common.Json;
import mlx.runtime.common.MlxException;
import mlx.runtime.expr.Evaluator;
import mlx.runtime.expr.Expr;
import mlx.runtime.step.ExpressionCompiler.Callable;
import org.jspecify.annotations.Nullable;

/**
 * An expression as Spark typed it when its step was fitted.
 *
 * @param tree null if the runtime cannot evaluate it
 * @param widened the same over numbers, for a row with a fraction where training had integers
 * @param obstacle what the runtime lacks, if there is no tree
 */
public record TypedExpression(
    @Nullable Expr tree, @Nullable Expr widened, @Nullable String obstacle) {
  /** Stands for the expressions of format 1, which were stored as text alone. */
  static final TypedExpression UNTYPED =
      new TypedExpression(null, null, "an expression in format 1");

  public TypedExpression {
    Json.check((tree == null) != (obstacle == null), "an expression with no tree and no reason");
  }

  /** The types of these columns, with numbers in place of integers. */
  public static List<CellType> widen(List<CellType> types) {
    return types.stream()
        .map(type -> type.kind() == ColumnType.INTEGER ? CellType.of(ColumnType.NUMBER) : type)
        .toList();
  }

  /**
   * Gets ready to run over {@code inputs}, which had those types in training and now have these.
   */
  Transform bind(
      String sql, int operand, List<Field> inputs, List<CellType> types, Binding binding) {
    List<CellType> trained = new ArrayList<>(types);
    boolean widens = false;
    for (int i = 0; i < inputs.size(); i++) {
      ColumnType kind = inputs.get(i).type();
      if (kind != types.get(i).kind()) {
        boolean numbers = kind.isNumeric() && types.get(i).kind().isNumeric();
        TypeChecks.require(numbers, inputs.get(i).name(), types.get(i).kind(), kind.toString());
        widens |= kind == ColumnType.INTEGER;
        trained.set(i, CellType.of(kind));
      }
    }
    List<String> reads = inputs.stream().map(Field::name).toList();
    Function<List<CellType>, Callable> catalyst =
        over -> binding.compiler().compile(sql, operand, reads, over);
    Callable whole = tree != null ? evaluator(tree, trained) : catalyst.apply(trained);
    Callable fractional = null;
    if (widens && widened != null) {
      fractional = evaluator(widened, widen(trained));
    } else if (widens && tree == null) {
      fractional = attempt(catalyst, widen(trained));
    }
    CellType type = whole.type();
    if (fractional != null && !fractional.type().equals(type)) {
      boolean numbers = type.kind().isNumeric() && fractional.type().kind().isNumeric();
      type = numbers ? CellType.of(ColumnType.NUMBER) : type;
      fractional = numbers ? fractional : null;
    }
    ColumnType[] kinds = trained.stream().map(CellType::kind).toArray(ColumnType[]::new);
    return Transform.ofRows(type, new ByRow(kinds, whole, fractional));
  }

  /** A function of columns that have the very types that it was compiled for. */
  public static Transform over(List<CellType> types, Callable function) {
    ColumnType[] kinds = types.stream().map(CellType::kind).toArray(ColumnType[]::new);
    return Transform.ofRows(function.type(), new ByRow(kinds, function, null));
  }

  private static @Nullable Callable attempt(
      Function<List<CellType>, Callable> catalyst, List<CellType> types) {
    try {
      return catalyst.apply(types);
    } catch (MlxException needsIntegers) {
      return null;
    }
  }

  /** The tree as a function of cells of these types. */
  public static Callable evaluator(Expr tree, List<CellType> types) {
    try {
      Evaluator evaluator =
          Evaluator.of(
              tree, types.stream().<Class<?>>map(type -> type.kind().cellClass()).toList());
      ColumnType result =
          Stream.of(ColumnType.values())
              .filter(kind -> kind.cellClass() == evaluator.result())
              .findFirst()
              .orElseThrow();
      return new Callable(CellType.of(result), evaluator::evaluate);
    } catch (IllegalArgumentException e) {
      throw Json.damaged("an expression", String.valueOf(e.getMessage())).causedBy(e);
    }
  }

  /**
   * Integers may arrive as numbers, as pandas makes of any with a missing value. A row of whole
   * numbers is computed as in training, so that {@code concat('n', x)} gives "n1" and not "n1.0".
   */
  private record ByRow(ColumnType[] trained, Callable whole, @Nullable Callable fractional)
      implements Transform.OfRow {
    @Override
    public @Nullable Object apply(@Nullable Object[] cells) {
      Object fraction = null;
      for (int i = 0; i < cells.length; i++) {
        if (trained[i] == ColumnType.INTEGER && cells[i] instanceof Double number) {
          fraction = NumberColumn.isWhole(number) ? fraction : number;
        }
      }
      for (int i = 0; i < cells.length; i++) {
        if (cells[i] instanceof Number number) {
          boolean integer = trained[i] == ColumnType.INTEGER && fraction == null;
          cells[i] = integer ? (Object) number.longValue() : (Object) number.doubleValue();
        }
      }
      if (fraction == null) {
        return whole.function().apply(cells);
      } else if (fractional == null) {
        throw MlxException.badData(fraction + " is not an integer", "Round it first.");
      }
      return fractional.function().apply(cells);
    }
  }
}
