package mlx.runtime.expr;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node of a typed expression, as it is stored. docs/expressions.md describes the form.
 *
 * @param op {@code input}, {@code literal} or the name of an operator
 * @param type the type of the result, such as {@code int} or {@code decimal(22,1)}
 * @param args the arguments of an operator
 * @param value the position of an input, or the spelling of a literal that is not missing
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Expr(String op, String type, @Nullable List<Expr> args, @Nullable String value)
    implements Serializable {
  public static final int MOST_NODES = 10_000;

  /** A level of the tree is two of JSON, of which Jackson reads 1,000. */
  public static final int DEEPEST = 200;

  public static Expr input(int position, String type) {
    return new Expr("input", type, null, Integer.toString(position));
  }

  public static Expr literal(@Nullable String value, String type) {
    return new Expr("literal", type, null, value);
  }

  public static Expr call(String op, String type, List<Expr> args) {
    return new Expr(op, type, List.copyOf(args), null);
  }

  List<Expr> arguments() {
    return args == null ? List.of() : args;
  }
}
