package mlx.export;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import mlx.onnx.Tensor;
import mlx.runtime.common.MlxException;
import mlx.runtime.expr.Evaluator;
import mlx.runtime.expr.Expr;
import org.jspecify.annotations.Nullable;

/** A typed expression over columns, with the meaning that {@link Evaluator} gives it. */
record ExpressionGraph(List<GraphColumn> inputs) {
  private static final Map<String, Function<Invocation, SqlValue>> OPERATORS = new HashMap<>();

  static {
    LogicOperators.addTo(OPERATORS);
    NumberOperators.addTo(OPERATORS);
    TextOperators.addTo(OPERATORS);
    DateOperators.addTo(OPERATORS);
  }

  /** The names of the operators that have a piece, at least for some arguments. */
  static Set<String> operators() {
    return Set.copyOf(OPERATORS.keySet());
  }

  SqlValue of(Expr node) {
    if (node.op().equals("input")) {
      GraphColumn column = inputs.get(Integer.parseInt(Objects.requireNonNull(node.value())));
      return new SqlValue(column.cells(), column.missing(), Tensor.FALSE);
    } else if (isConstant(node) && !node.type().equals("texts")) {
      return constant(node);
    }
    Function<Invocation, SqlValue> operator = OPERATORS.get(node.op());
    if (operator == null) {
      throw new Inexpressible("the operator " + node.op());
    }
    return operator.apply(new Invocation(node, arguments(node).map(this::of).toList()));
  }

  private static Stream<Expr> arguments(Expr node) {
    return Stream.ofNullable(node.args()).flatMap(List::stream);
  }

  private static boolean isConstant(Expr node) {
    return !node.op().equals("input") && arguments(node).allMatch(ExpressionGraph::isConstant);
  }

  private static SqlValue constant(Expr node) {
    Tensor nothing = Set.of("text", "null").contains(node.type()) ? Tensor.of("") : Tensor.NAN;
    try {
      Object cell = evaluate(node);
      // The evaluator's results do not tell NaN from null.
      boolean absent =
          Objects.equals(evaluate(Expr.call("is_null", "boolean", List.of(node))), true);
      return new SqlValue(
          cell == null ? nothing : GraphColumn.constant(cell),
          absent ? Tensor.TRUE : Tensor.FALSE,
          Tensor.FALSE);
    } catch (MlxException failure) {
      return new SqlValue(nothing, Tensor.FALSE, Tensor.TRUE);
    }
  }

  private static @Nullable Object evaluate(Expr constant) {
    return Evaluator.of(constant, List.of()).evaluate(new Object[0]);
  }
}
