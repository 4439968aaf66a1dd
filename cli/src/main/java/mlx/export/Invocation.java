package mlx.export;

import java.util.List;
import java.util.Objects;
import mlx.onnx.Tensor;
import mlx.runtime.expr.Expr;

/** An operator's node in a typed expression, with its arguments as they are in the graph. */
record Invocation(Expr node, List<SqlValue> arguments) {
  SqlValue argument(int i) {
    return arguments.get(i);
  }

  Tensor value(int i) {
    return arguments.get(i).value();
  }

  String typeOf(int i) {
    return Objects.requireNonNull(node.args()).get(i).type();
  }

  /** The spelling of an argument that must be a literal. */
  String constant(int i) {
    Expr argument = Objects.requireNonNull(node.args()).get(i);
    if (!argument.op().equals("literal") || argument.value() == null) {
      throw new Inexpressible(node.op() + " with an argument that is not a constant");
    }
    return argument.value();
  }

  /** Whether it is a {@code try_} form, which gives null where the other would fail. */
  boolean lenient() {
    return node.op().startsWith("try_");
  }

  /** A result that is null wherever an argument is. */
  SqlValue gives(Tensor result) {
    return SqlValue.strict(result, arguments);
  }
}
